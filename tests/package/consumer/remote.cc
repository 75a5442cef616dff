// Prints the most central vertex of a path, from the daemon whose address is the argument.

#include <twohop/client.h>

#include <iostream>

int main(int argc, char** argv) {
  if (argc != 2) return 2;
  const twohop::Client client = twohop::Client::Create({.address = argv[1]}).value();
  twohop::Ingester ingester = client.Ingest().value();
  absl::Status status = ingester.Add("ada", "grace");
  status.Update(ingester.Add("grace", "edsger"));
  status.Update(ingester.Finish());
  status.Update(client.Settle().status());
  if (!status.ok()) {
    std::cerr << status << '\n';
    return 1;
  }
  const twohop::v1::TopResponse top = client.Top(1, twohop::v1::MODE_EXACT).value();
  std::cout << top.vertices(0).vertex() << ' ' << top.vertices(0).score() << '\n';
}

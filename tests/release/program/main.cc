#include "program.h"

int main(int argc, char** argv) {
  EXPECT(argc == 2);
  UseCore();
  UseClient(argv[1]);
  std::cout << "all answers are right\n";
}

#include <fcntl.h>
#include <unistd.h>

#include <array>
#include <string>
#include <utility>
#include <vector>

#include "tests/client/reader/reading.h"
#include "tests/support/files.h"

namespace twohop {
namespace {

// Feeds the reader through a pipe, with one piece each time that it is about to wait. A reader that
// blocks without saying so gets nothing more, and the test hangs.
class PipeFeeder : public RecordingSink {
 public:
  explicit PipeFeeder(std::vector<std::string> pieces) : pieces_(std::move(pieces)) {
    EXPECT_EQ(pipe2(fds_.data(), O_CLOEXEC), 0);
  }
  ~PipeFeeder() override {
    for (const int fd : fds_) {
      if (fd >= 0) close(fd);
    }
  }
  PipeFeeder(const PipeFeeder&) = delete;
  PipeFeeder& operator=(const PipeFeeder&) = delete;

  Reading ReadPipe() { return Read("/dev/fd/" + std::to_string(fds_[0])); }

  absl::Status OnEdge(std::string_view source, std::string_view target) override {
    pieces_at_edge.push_back(written_);
    return RecordingSink::OnEdge(source, target);
  }

  absl::Status OnWait() override {
    if (written_ < pieces_.size()) {
      const std::string& piece = pieces_[written_++];
      EXPECT_EQ(write(fds_[1], piece.data(), piece.size()), std::ssize(piece));
    } else if (!at_end.ok()) {
      return at_end;
    } else if (fds_[1] >= 0) {
      close(std::exchange(fds_[1], -1));
    }
    return absl::OkStatus();
  }

  absl::Status at_end;                 // If a failure, the pipe is never closed.
  std::vector<size_t> pieces_at_edge;  // How many had been written when each edge came.

 private:
  std::vector<std::string> pieces_;
  std::array<int, 2> fds_ = {-1, -1};
  size_t written_ = 0;
};

TEST(LiveInputTest, EachLineArrivesBeforeTheNextIsWritten) {
  for (const std::vector<std::string>& pieces : std::vector<std::vector<std::string>>{
           {"1 2\n", "3 4\n"},
           {"1 2\r", "\n3 4\r"},
           {"1 2\n3", " 4\n"},
           {"to,from\n2,1\n", "4,3\n"},
           {"[1,2]\n", "[3,4]\n"},
           {Utf16(u"\uFEFF1 2\n"), Utf16(u"3 4\n")},
           {Compressed("gzip", "1 2\n"), Compressed("gzip", "3 4\n")}}) {
    PipeFeeder feeder(pieces);
    EXPECT_TRUE(Gives(feeder.ReadPipe(), {{"1", "2"}, {"3", "4"}})) << pieces[0];
    EXPECT_THAT(feeder.pieces_at_edge, testing::ElementsAre(1, 2)) << pieces[0];
  }
}

TEST(LiveInputTest, LayoutWaitsForALineThatCouldBeAnEdge) {
  PipeFeeder feeder({"# note\n", "Report\n", "to;", "from\n", "a;b\n"});
  EXPECT_TRUE(Gives(feeder.ReadPipe(), {{"b", "a"}}));
}

TEST(LiveInputTest, MagicNumbersMayArriveByteByByte) {
  for (const std::string& bytes : {Compressed("gzip", "1 2\n"), Compressed("bzip2", "1 2\n"),
                                   Compressed("xz", "1 2\n"), Utf16(u"\uFEFF1 2\n")}) {
    std::vector<std::string> pieces;
    for (const char byte : bytes) pieces.emplace_back(1, byte);
    EXPECT_TRUE(Gives(PipeFeeder(pieces).ReadPipe(), {{"1", "2"}}));
  }
}

TEST(LiveInputTest, PipedFileIsReadLikeTheFile) {
  const std::string text = "desde,hasta\n" + Repeated("1,2\n", 500);
  const Reading piped = PipeFeeder({text}).ReadPipe();
  EXPECT_TRUE(Gives(piped, ReadBytes(text).edges, "as a header"));
}

TEST(LiveInputTest, UnclosedQuoteIsRefusedBeforeTheInputEnds) {
  PipeFeeder feeder({"from,to\n\"a,b\n" + Repeated("c,d\n", 5'000)});
  feeder.at_end = absl::AbortedError("still reading");
  EXPECT_TRUE(Refuses(feeder.ReadPipe(), ":2: a quote is never closed"));
}

TEST(LiveInputTest, FailureWhileWaitingIsReturnedUnchanged) {
  for (const std::string& piece : {std::string("1 2\n"), Compressed("xz", "1 2\n").substr(0, 20)}) {
    PipeFeeder feeder({piece});
    feeder.at_end = absl::CancelledError("stop");
    EXPECT_EQ(feeder.ReadPipe().summary.status(), absl::CancelledError("stop"));
  }
}

TEST(LiveInputTest, ProgressCountsTheBytesOfTheFile) {
  struct ProgressSink : RecordingSink {
    void OnProgress(uint64_t done, uint64_t total) override { last = {done, total}; }
    std::pair<uint64_t, uint64_t> last;
  } sink;
  const TempDir dir;
  const std::string bytes = Compressed("gzip", Repeated("1 2\n", 1'000));
  EXPECT_EQ(sink.Read(dir.Write("edges", bytes)).edges.size(), 1'000);
  EXPECT_THAT(sink.last, testing::Pair(bytes.size(), bytes.size()));
}

}  // namespace
}  // namespace twohop

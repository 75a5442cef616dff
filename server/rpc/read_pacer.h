#pragma once

#include <cstdint>
#include <deque>
#include <functional>
#include <memory>

#include <grpcpp/alarm.h>

#include "server/rpc/serial_thread.h"

namespace twohop {

// Gives streams their turns to read. gRPC takes in a whole message for each read that is pending,
// so reads start only while the messages that they are expected to bring fit a capacity. One may
// always start alone. Only the thread that it is given uses it.
class ReadPacer : public std::enable_shared_from_this<ReadPacer> {
 public:
  struct Ticket {
    uint64_t bytes = 0;
    uint64_t epoch = 0;
  };
  // Starts a read, and later gives the ticket to OnRead. Returns false if it wants none any more.
  using Start = std::function<bool(const Ticket&)>;

  ReadPacer(grpc::CompletionQueue* queue, SerialThread& thread, uint64_t capacity)
      : queue_(queue), thread_(&thread), capacity_(capacity) {}

  void Add(uint64_t expected_bytes, Start start);
  // Call once the message is out of gRPC's buffers.
  void OnRead(const Ticket& ticket);

 private:
  void StartWhatFits();

  grpc::CompletionQueue* queue_;
  SerialThread* thread_;
  const uint64_t capacity_;
  std::deque<std::pair<uint64_t, Start>> waiting_;
  uint64_t epoch_ = 0;
  uint64_t expected_bytes_ = 0;  // Of the pending reads of this epoch.
  uint64_t reads_ = 0;           // How many have ended.
  grpc::Alarm alarm_;
  bool alarm_is_set_ = false;
};

}  // namespace twohop

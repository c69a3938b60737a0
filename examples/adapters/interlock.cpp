// An adapter that lets Surety test a C++ class.
//
//     c++ -std=c++17 -o interlock examples/adapters/interlock.cpp
//     surety test examples/adapters/interlock.dot --exec ./interlock
//
// To test your own code, replace Interlock and the names in main.

#include <iostream>
#include <map>
#include <string>

// The code under test. It knows nothing of Surety.
class Interlock {
 public:
  enum class Command { none, refuse, lock, unlock, halt };

  Command open() {
    closed_ = false;
    if (!running_) return Command::none;
    running_ = false;
    tripped_ = true;
    return Command::halt;
  }

  Command close() {
    closed_ = true;
    return Command::none;
  }

  Command start() {
    if (!closed_ || tripped_) return Command::refuse;
    if (running_) return Command::none;
    running_ = true;
    return Command::lock;
  }

  Command stop() {
    if (tripped_ && !closed_) return Command::refuse;
    if (!running_ && !tripped_) return Command::none;
    running_ = tripped_ = false;
    return Command::unlock;
  }

 private:
  bool closed_ = false;
  bool running_ = false;
  bool tripped_ = false;
};

// Answers each request with one line. Anything else belongs on standard error.
int main() {
  using Command = Interlock::Command;
  const std::map<std::string, Command (Interlock::*)()> steps = {
      {"step open", &Interlock::open},
      {"step close", &Interlock::close},
      {"step start", &Interlock::start},
      {"step stop", &Interlock::stop},
  };
  const std::map<Command, std::string> names = {
      {Command::none, "none"},     {Command::refuse, "refuse"}, {Command::lock, "lock"},
      {Command::unlock, "unlock"}, {Command::halt, "halt"},
  };

  Interlock interlock;
  for (std::string request; std::getline(std::cin, request);) {
    if (request == "reset") {
      interlock = Interlock();
      std::cout << "ok\n";
    } else if (const auto step = steps.find(request); step != steps.end()) {
      std::cout << names.at((interlock.*step->second)()) << '\n';
    } else {
      std::cerr << "unknown request: " << request << '\n';
      return 1;
    }
  }
}

#include "server/pool/thread_pool.hpp"

#include <boost/asio/post.hpp>
#include <boost/asio/thread_pool.hpp>

namespace scancast {

struct ThreadPool::Threads : boost::asio::thread_pool {
  using thread_pool::thread_pool;
};

ThreadPool::ThreadPool(int threads) : threads_(std::make_unique<Threads>(static_cast<size_t>(threads))) {}

ThreadPool::~ThreadPool() = default;

void ThreadPool::post(std::function<void()> task) {
  boost::asio::post(threads_->get_executor(), std::move(task));
}

void ThreadPool::stop() {
  threads_->stop();
  threads_->join();
}

}  // namespace scancast

/* An event loop with a sorted list of timers, a message queue and state machines: pointers and callbacks. */
#include "board.h"

const uint32_t ROUNDS = 5000;
enum { TASKS = 24, QUEUE = 32 };

struct task {
  struct task *next;
  uint32_t due, state, value;
  void (*run)(struct task *);
};

static struct task tasks[TASKS], *timers;
static uint32_t now, random, head, tail, queue[QUEUE];

__attribute__((noinline)) static void sleep_for(struct task *task, uint32_t ticks) {
  struct task **link = &timers;
  task->due = now + ticks;
  while (*link && (*link)->due <= task->due) link = &(*link)->next;
  task->next = *link;
  *link = task;
}

__attribute__((noinline)) static int send(uint32_t message) {
  if (head - tail == QUEUE) return 0;
  queue[head++ % QUEUE] = message;
  return 1;
}

static void sample(struct task *task) {
  task->value += ((int32_t)(xorshift(&random) & 4095) - (int32_t)task->value) / 8;
  sleep_for(task, send(task->value) ? 5 : 20);
}

static void report(struct task *task) {
  while (tail != head) task->value = task->value * 3 + queue[tail++ % QUEUE];
  sleep_for(task, 11);
}

static void handshake(struct task *task) {
  switch (task->state) {
    case 0: task->state = send(now) ? 1 : 5; break;
    case 1: task->value ^= now, task->state = 2; break;
    case 2: task->state = task->value & 4 ? 3 : 4; break;
    case 3: task->value += 7, task->state = 0; break;
    case 4: task->value >>= 1, task->state = 1; break;
    case 5: task->value--, task->state = 0; break;
  }
  sleep_for(task, 1 + task->state);
}

uint32_t work(uint32_t round) {
  static void (*const KINDS[])(struct task *) = {sample, handshake, sample, report};
  random = round * 2654435761u, now = 0, timers = 0;
  for (int i = 0; i < TASKS; i++) tasks[i].run = KINDS[i % 4], sleep_for(&tasks[i], i);
  for (int event = 0; event < 2000; event++) {
    struct task *task = timers;
    timers = task->next;
    now = task->due;
    task->run(task);
  }
  return tasks[1].value + tasks[3].value;
}

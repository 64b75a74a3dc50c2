//! Spreads the blocks of a range over threads, and takes their results in order.

use std::collections::VecDeque;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

use crate::{Block, Range, interrupt};

/// How many blocks for each thread may be begun and not yet consumed.
pub(crate) const WINDOW: usize = 32;

/// Does `work` on each block of `range` in rayon's pool, and hands the results to `consume` in
/// order of n. It stops at the first error from `consume`.
///
/// Each busy thread has its own state, made by `start`; they are all returned. Only a few dozen
/// results for each thread are held at once, so memory does not grow with the range.
pub fn sweep<State: Send, Output: Send, Error>(
    range: &Range,
    block_count: usize,
    start: impl Fn() -> State + Sync,
    work: impl Fn(&mut State, &Block) -> Output + Sync,
    consume: impl FnMut(&Block, Output) -> Result<(), Error>,
) -> Result<Vec<State>, Error> {
    sweep_on(rayon::current_num_threads(), range, block_count, start, work, consume)
}

/// The same, on this many of the pool's threads.
pub(crate) fn sweep_on<State: Send, Output: Send, Error>(
    threads: usize,
    range: &Range,
    block_count: usize,
    start: impl Fn() -> State + Sync,
    work: impl Fn(&mut State, &Block) -> Output + Sync,
    mut consume: impl FnMut(&Block, Output) -> Result<(), Error>,
) -> Result<Vec<State>, Error> {
    let mut blocks = Block::cover(range, block_count);
    let queue = Queue {
        next: blocks.next(),
        blocks,
        begun: VecDeque::new(),
        consumed: 0,
        idle: Vec::new(),
        helpers: 0,
    };
    let shared =
        Shared { queue: Mutex::new(queue), finished: Condvar::new(), window: WINDOW * threads };
    let run = |state: Option<State>, block: &Block| {
        interrupt::heed();
        let mut state = state.unwrap_or_else(&start);
        (work(&mut state, block), state)
    };
    // This thread works too, and there is no barrier: no thread sleeps while there are blocks to do.
    // A helper never waits, which in a rayon job could deadlock; it leaves, and is replaced.
    let outcome = rayon::in_place_scope(|scope| {
        loop {
            let mut queue = shared.lock();
            if let Some((block, output)) = queue.take_finished() {
                drop(queue);
                let consumed = output.map(|output| consume(&block, output));
                if !matches!(consumed, Ok(Ok(()))) {
                    shared.lock().next = None;
                    return consumed.unwrap_or_else(|panic| resume_unwind(panic));
                }
            } else if queue.can_begin(shared.window) {
                let wanted = if queue
                    .next
                    .as_ref()
                    .is_some_and(|next| next.n(next.count()) <= *range.last())
                {
                    threads - 1
                } else {
                    0
                };
                for _ in queue.helpers..wanted {
                    queue.helpers += 1;
                    scope.spawn(|_| shared.help(&run));
                }
                drop(shared.do_one(queue, &run));
            } else if queue.begun.is_empty() {
                return Ok(());
            } else {
                drop(shared.finished.wait(queue));
            }
        }
    });
    outcome.map(|()| std::mem::take(&mut shared.lock().idle))
}

/// A block's result, or the panic of the thread that had it.
type Finished<Output> = (Block, std::thread::Result<Output>);

struct Queue<Blocks, State, Output> {
    next: Option<Block>,
    blocks: Blocks,
    /// A place for each block that is begun and not yet consumed, in order.
    begun: VecDeque<Option<Finished<Output>>>,
    consumed: usize,
    idle: Vec<State>,
    helpers: usize,
}

impl<Blocks, State, Output> Queue<Blocks, State, Output> {
    fn can_begin(&self, window: usize) -> bool {
        self.next.is_some() && self.begun.len() < window
    }

    fn take_finished(&mut self) -> Option<Finished<Output>> {
        let finished = self.begun.front_mut()?.take()?;
        self.begun.pop_front();
        self.consumed += 1;
        Some(finished)
    }
}

struct Shared<Blocks, State, Output> {
    queue: Mutex<Queue<Blocks, State, Output>>,
    finished: Condvar,
    window: usize,
}

type Guard<'a, Blocks, State, Output> = MutexGuard<'a, Queue<Blocks, State, Output>>;

impl<Blocks: Iterator<Item = Block>, State, Output> Shared<Blocks, State, Output> {
    fn lock(&self) -> Guard<'_, Blocks, State, Output> {
        self.queue.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Does the next block, with the lock released meanwhile.
    fn do_one<'a>(
        &'a self,
        mut queue: Guard<'a, Blocks, State, Output>,
        run: &impl Fn(Option<State>, &Block) -> (Output, State),
    ) -> Guard<'a, Blocks, State, Output> {
        let Some(block) = queue.next.take() else { return queue };
        queue.next = queue.blocks.next();
        let (position, state) = (queue.consumed + queue.begun.len(), queue.idle.pop());
        queue.begun.push_back(None);
        drop(queue);

        let result = catch_unwind(AssertUnwindSafe(|| run(state, &block)));
        let mut queue = self.lock();
        let output = result.map(|(output, state)| {
            queue.idle.push(state);
            output
        });
        let place = position - queue.consumed;
        queue.begun[place] = Some((block, output));
        self.finished.notify_one();
        queue
    }

    fn help(&self, run: &impl Fn(Option<State>, &Block) -> (Output, State)) {
        let mut queue = self.lock();
        while queue.can_begin(self.window) {
            queue = self.do_one(queue, run);
        }
        queue.helpers -= 1;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn firsts(threads: usize, stop: i32) -> (Result<usize, i32>, Vec<i32>) {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        let mut seen = Vec::new();
        let work = |done: &mut usize, block: &Block| {
            *done += block.count();
            assert!(stop >= 0 || *block.first() != 700, "a fault in the work");
            block.first().to_i32().unwrap()
        };
        let consume = |_: &Block, first| {
            seen.push(first);
            if first == stop { Err(first) } else { Ok(()) }
        };
        let states = pool.install(|| sweep(&Range::new(0, 9999).unwrap(), 7, || 0, work, consume));
        (states.map(|states| states.iter().sum()), seen)
    }

    #[test]
    fn results_come_in_order_until_an_error() {
        for threads in [1, 2, 5] {
            assert_eq!(firsts(threads, 1), (Ok(10_000), (0..10_000).step_by(7).collect()));
            assert_eq!(firsts(threads, 77), (Err(77), (0..=77).step_by(7).collect()));
        }
    }

    #[test]
    #[should_panic(expected = "a fault in the work")]
    fn a_panic_reaches_the_caller() {
        firsts(3, -1).0.unwrap();
    }
}

//! Coarse jobs on several threads, with their results taken in order.
//!
//! Each job gets a thread of its own, which costs microseconds beside a job's milliseconds or
//! seconds. So a query that has one job starts no thread, and no pool outlives its work.

use std::cell::Cell;
use std::collections::BTreeMap;
use std::num::NonZeroUsize;
use std::ops::ControlFlow;
use std::panic::{self, AssertUnwindSafe};
use std::sync::mpsc::{self, Receiver, Sender};
use std::thread;

use crate::Result;

/// How many results for each thread may be running or waiting for an earlier one.
const BACKLOG: usize = 2;

/// A limit on threads. The default is all cores, which are counted only when there is work for them.
#[derive(Clone, Copy, Debug, Default)]
pub struct Threads(Option<NonZeroUsize>);

impl Threads {
    /// No thread beside the caller's.
    pub const ONE: Self = Self(Some(NonZeroUsize::MIN));

    /// A limit.
    pub fn at_most(threads: NonZeroUsize) -> Self {
        Self(Some(threads))
    }

    /// The limit, or the number of cores.
    pub fn get(self) -> usize {
        let threads = self.0.or_else(|| thread::available_parallelism().ok());
        threads.map_or(1, NonZeroUsize::get)
    }

    /// Runs `work` on each job and hands the results to `consume`, in order, on the calling thread.
    pub fn in_order<J: Send, T: Send>(
        self,
        jobs: impl IntoIterator<Item = J>,
        work: impl Fn(J) -> Result<T> + Sync,
        mut consume: impl FnMut(T) -> Result<()>,
    ) -> Result<()> {
        let mut jobs = jobs.into_iter().peekable();
        let Some(first) = jobs.next() else {
            return Ok(());
        };
        let threads = jobs.peek().map_or(1, |_| self.get());
        let mut jobs = [first].into_iter().chain(jobs);
        if threads == 1 {
            return jobs.try_for_each(|job| consume(work(job)?));
        }
        let work = &work;
        thread::scope(|scope| {
            let mut pipeline = Pipeline::new(threads);
            for job in jobs {
                let ticket = pipeline.admit(&mut consume)?;
                thread::Builder::new().spawn_scoped(scope, move || ticket.run(|| work(job)))?;
                pipeline.deliver(&mut consume)?;
            }
            pipeline.drain(&mut consume)
        })
    }

    /// The same until `consume` breaks. No job starts after that.
    pub fn in_order_until<J: Send, T: Send>(
        self,
        jobs: impl IntoIterator<Item = J>,
        work: impl Fn(J) -> Result<T> + Sync,
        mut consume: impl FnMut(T) -> Result<ControlFlow<()>>,
    ) -> Result<ControlFlow<()>> {
        let flow = Cell::new(ControlFlow::Continue(()));
        let jobs = jobs.into_iter().take_while(|_| flow.get().is_continue());
        self.in_order(jobs, work, |result| {
            if flow.get().is_continue() {
                flow.set(consume(result)?);
            }
            Ok(())
        })?;
        Ok(flow.get())
    }
}

struct Finished<T> {
    number: usize,
    outcome: thread::Result<Result<T>>,
}

/// The right and the duty to run one job of a [`Pipeline`].
#[derive(Debug)]
pub struct Ticket<T> {
    number: usize,
    sender: Sender<Finished<T>>,
}

impl<T> Ticket<T> {
    /// Runs it, and sends its outcome back.
    pub fn run(self, job: impl FnOnce() -> Result<T>) {
        let Self { number, sender } = self;
        let outcome = panic::catch_unwind(AssertUnwindSafe(job));
        // Nobody listens after an error, and then nobody wants the result.
        let _ = sender.send(Finished { number, outcome });
    }
}

/// The bookkeeping of jobs in flight. Its owner spawns the threads, scoped or not.
#[derive(Debug)]
pub struct Pipeline<T> {
    threads: usize,
    running: usize,
    admitted: usize,
    delivered: usize,
    waiting: BTreeMap<usize, Result<T>>,
    sender: Sender<Finished<T>>,
    receiver: Receiver<Finished<T>>,
}

impl<T> Pipeline<T> {
    /// With no jobs.
    pub fn new(threads: usize) -> Self {
        let (sender, receiver) = mpsc::channel();
        Self {
            threads,
            running: 0,
            admitted: 0,
            delivered: 0,
            waiting: BTreeMap::new(),
            sender,
            receiver,
        }
    }

    /// Waits until a thread is free for one more job. Results are consumed here only if the
    /// backlog is full, so that the free thread does not wait for them.
    pub fn admit(&mut self, consume: &mut impl FnMut(T) -> Result<()>) -> Result<Ticket<T>> {
        while self.admitted - self.delivered >= self.threads.saturating_mul(BACKLOG) {
            self.deliver_next(consume)?;
        }
        if self.running == self.threads {
            self.wait();
        }
        let (number, sender) = (self.admitted, self.sender.clone());
        self.admitted += 1;
        self.running += 1;
        Ok(Ticket { number, sender })
    }

    /// Whether [`admit`](Self::admit) would neither wait nor consume.
    pub fn has_room(&self) -> bool {
        self.running < self.threads
            && self.admitted - self.delivered < self.threads.saturating_mul(BACKLOG)
    }

    /// The next result if it has arrived. Else it waits for any job to end, of which there must be one.
    pub fn advance(&mut self) -> Result<Option<T>> {
        let next = self.waiting.remove(&self.delivered);
        match next {
            Some(_) => self.delivered += 1,
            None => self.wait(),
        }
        next.transpose()
    }

    /// Consumes the results that have arrived and whose turn it is.
    pub fn deliver(&mut self, consume: &mut impl FnMut(T) -> Result<()>) -> Result<()> {
        while self.waiting.contains_key(&self.delivered) {
            self.deliver_next(consume)?;
        }
        Ok(())
    }

    /// Waits for all jobs and consumes their results.
    pub fn drain(&mut self, consume: &mut impl FnMut(T) -> Result<()>) -> Result<()> {
        while self.delivered < self.admitted {
            self.deliver_next(consume)?;
        }
        Ok(())
    }

    fn deliver_next(&mut self, consume: &mut impl FnMut(T) -> Result<()>) -> Result<()> {
        loop {
            if let Some(result) = self.advance()? {
                return consume(result);
            }
        }
    }

    fn wait(&mut self) {
        let finished = self.receiver.recv().expect("the pipeline holds a sender");
        let result = finished
            .outcome
            .unwrap_or_else(|payload| panic::resume_unwind(payload));
        self.running -= 1;
        self.waiting.insert(finished.number, result);
    }
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};
    use std::time::Duration;

    use crate::Error;

    use super::*;

    const THREE: Threads = Threads(NonZeroUsize::new(3));

    #[test]
    fn results_keep_their_order_and_threads_their_limit() {
        let (running, mut seen) = (AtomicUsize::new(0), Vec::new());
        let work = |job: u64| {
            assert!(running.fetch_add(1, SeqCst) < 3);
            thread::sleep(Duration::from_millis(job * 7 % 5));
            running.fetch_sub(1, SeqCst);
            Ok(job)
        };
        let consume = |job| {
            seen.push(job);
            Ok(())
        };
        THREE.in_order(0..50, work, consume).unwrap();
        assert!(seen.into_iter().eq(0..50));
    }

    #[test]
    fn an_error_stops_an_endless_list() {
        let work = |job: u64| match job {
            0..10 => Ok(()),
            _ => Err(Error::invalid(job.to_string())),
        };
        assert_eq!(THREE.in_order(0.., work, Ok).unwrap_err().to_string(), "10");
    }

    #[test]
    #[should_panic(expected = "in a job")]
    fn a_panic_reaches_the_caller() {
        let _ = THREE.in_order(0..5, |_| panic!("in a job"), Ok);
    }
}

//! Work that may take longer than a control cycle, such as resolving a sentence or planning a path.
//!
//! Invariant: a result is handed over in the cycle that `set_unfinished` says, wherever and whenever the work was done.
//! A recording keeps that number, so a replay sees each result exactly when the ride did.

use std::cell::Cell;
use std::sync::atomic::{AtomicU64, Ordering::SeqCst};
use std::sync::mpsc::Sender;
use std::sync::{Arc, Mutex};

pub type Job<'a> = Box<dyn FnOnce() + Send + 'a>;

#[derive(Default)]
pub struct Errands<'a> {
    /// Whoever runs the jobs, in order. With none, each is done on the spot.
    worker: Option<Sender<Job<'a>>>,
    begun: Cell<u64>,
    finished: Arc<AtomicU64>,
    handed_over: Cell<u64>,
}

/// Dropping it calls the work off, unless that has begun.
pub struct Errand<T> {
    number: u64,
    result: Arc<Mutex<Option<T>>>,
}

impl<'a> Errands<'a> {
    pub fn run_by(worker: Option<Sender<Job<'a>>>) -> Self {
        Self { worker, ..Self::default() }
    }

    pub fn begin<T: Send + 'a>(&self, work: impl FnOnce() -> T + Send + 'a) -> Errand<T> {
        self.begun.set(self.begun.get() + 1);
        let (result, finished) = (Arc::new(Mutex::new(None)), self.finished.clone());
        let wanted = Arc::downgrade(&result);
        let job = move || {
            if let Some(result) = wanted.upgrade() {
                let done = work();
                _ = result.lock().map(|mut result| *result = Some(done));
            }
            finished.fetch_add(1, SeqCst);
        };
        match &self.worker {
            Some(worker) => _ = worker.send(Box::new(job)),
            None => job(),
        }
        Errand { number: self.begun.get(), result }
    }

    pub fn unfinished(&self) -> u64 {
        self.begun.get() - self.finished.load(SeqCst)
    }

    /// Once a cycle: all but so many of the last errands may now be collected.
    pub fn set_unfinished(&self, count: u64) {
        self.handed_over.set(self.begun.get().saturating_sub(count));
    }

    /// Takes the errand once it is done.
    pub fn collect<T>(&self, errand: &mut Option<Errand<T>>) -> Option<T> {
        errand.take_if(|errand| errand.number <= self.handed_over.get())?.result.lock().ok()?.take()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_result_comes_only_when_it_is_handed_over_and_work_that_is_called_off_is_not_done() {
        let (worker, jobs) = std::sync::mpsc::channel();
        let errands = Errands::run_by(Some(worker));
        drop(errands.begin(|| panic!("called off")));
        let mut errand = Some(errands.begin(|| 7));
        errands.set_unfinished(errands.unfinished());
        jobs.try_iter().for_each(|job| job());
        assert_eq!(errands.collect(&mut errand), None);
        errands.set_unfinished(errands.unfinished());
        assert_eq!((errands.collect(&mut errand), errand.is_none()), (Some(7), true));
    }
}

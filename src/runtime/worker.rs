//! The thread that resolves and plans.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::Receiver;

use crate::base::Job;

/// Does the jobs on another thread. `run` must drop their sender. A job's panic is left to the panic hook.
pub fn while_working<T>(jobs: Receiver<Job>, run: impl FnOnce() -> T) -> T {
    std::thread::scope(|scope| {
        scope.spawn(|| jobs.into_iter().for_each(|job| _ = catch_unwind(AssertUnwindSafe(job))));
        run()
    })
}

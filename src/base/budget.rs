//! A limit on a search's work. It counts steps and never time, so a replay ends each search where the ride did.

use std::cell::Cell;

#[derive(Debug)]
pub struct Budget {
    most: u64,
    used: Cell<u64>,
}

impl Budget {
    pub fn of(steps: u64) -> Self {
        Self { most: steps, used: Cell::new(0) }
    }

    /// False once the budget is overdrawn; the search must then end.
    pub fn spend(&self, steps: usize) -> bool {
        self.used.set(self.used.get().saturating_add(steps as u64));
        !self.is_overdrawn()
    }

    pub fn is_overdrawn(&self) -> bool {
        self.used.get() > self.most
    }

    /// Steps beyond the limit count too, which shows how soon a search gave up.
    #[cfg(test)]
    pub fn used(&self) -> u64 {
        self.used.get()
    }
}

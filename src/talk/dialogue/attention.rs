//! Whether the chair is being spoken to.

/// After this many misunderstandings in a row, the talk is probably not meant for the chair.
const MOST_MISSES: u32 = 2;

#[derive(Clone)]
pub struct Attention {
    pub window: f64,
    open_until: Option<f64>,
    misses: u32,
    pub is_asleep: bool,
    /// The window was opened by the wake word or the talk switch, so the next words are the rider's.
    pub is_summoned: bool,
}

impl Attention {
    pub fn new(window: f64) -> Self {
        Self { window, open_until: None, misses: 0, is_asleep: false, is_summoned: false }
    }

    /// Whether words count without the wake word.
    pub fn is_open(&self, now: f64) -> bool {
        self.open_until.is_some_and(|until| now < until)
    }

    pub fn open(&mut self, now: f64) {
        (self.open_until, self.misses, self.is_summoned) = (Some(now + self.window), 0, false);
    }

    pub fn open_after_a_miss(&mut self, now: f64) {
        // With the window shut, the rider has just used the wake word.
        self.misses = if self.is_open(now) { self.misses + 1 } else { 1 };
        (self.open_until, self.is_summoned) = ((self.misses < MOST_MISSES).then_some(now + self.window), false);
    }

    pub fn close(&mut self) {
        (self.open_until, self.is_summoned) = (None, false);
    }

    /// The window begins when the chair has finished talking.
    pub fn hold(&mut self, now: f64) {
        if self.is_open(now) {
            self.open_until = Some(now + self.window);
        }
    }
}

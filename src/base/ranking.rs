//! Picks the best of some things by a number.

pub trait Ranked: Iterator<Item: Copy> + Sized {
    /// Of equals, the first.
    fn least_by(self, key: impl Fn(Self::Item) -> f64) -> Option<Self::Item> {
        self.min_by(|&a, &b| key(a).total_cmp(&key(b)))
    }

    /// Of equals, the last.
    fn most_by(self, key: impl Fn(Self::Item) -> f64) -> Option<Self::Item> {
        self.max_by(|&a, &b| key(a).total_cmp(&key(b)))
    }

    /// The least that passes a costly test, of which so many are made; failing that, the least of all.
    fn least_passing(
        self,
        tries: usize,
        key: impl Fn(Self::Item) -> f64,
        test: impl Fn(Self::Item) -> bool,
    ) -> Option<Self::Item> {
        let mut ranked: Vec<_> = self.map(|item| (key(item), item)).collect();
        if ranked.len() > tries {
            ranked.select_nth_unstable_by(tries, |a, b| a.0.total_cmp(&b.0));
            ranked.truncate(tries);
        }
        ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
        ranked.iter().find(|&&(_, item)| test(item)).or(ranked.first()).map(|&(_, item)| item)
    }
}

impl<I: Iterator<Item: Copy>> Ranked for I {}

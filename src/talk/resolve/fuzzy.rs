//! The fuzzy relations: how well a configuration fits a word, from 0 to 1.

use std::ops::Range;

use super::fits::*;
use super::tolerances::LIKELY;

/// Over this stretch a find goes from being as near as another to being farther.
const FARTHER_METRES: Range<f64> = 0.5..1.5;

/// 0 up to the start of `slope`, 1 from its end.
pub fn ramp(value: f64, slope: Range<f64>) -> f64 {
    ((value - slope.start) / (slope.end - slope.start)).clamp(0.0, 1.0)
}

/// The highest fit, or 0.
pub fn best(fits: impl IntoIterator<Item = f64>) -> f64 {
    fits.into_iter().fold(0.0, f64::max)
}

/// Of distances with their fits, the least that is likely.
pub fn nearest_likely(found: impl Iterator<Item = (f64, f64)>) -> f64 {
    found.filter(|(_, fit)| *fit > LIKELY).map(|(metres, _)| metres).fold(f64::MAX, f64::min)
}

/// How likely a find is meant when another is so many metres nearer.
pub fn farther_fit(metres: f64) -> f64 {
    1.0 - FARTHER_FIND_DOUBT * ramp(metres, FARTHER_METRES)
}

/// For each item, how surely it is the `nth` that counts, given how surely each counts at all.
///
/// The thesis sums over subsets; that sum is a Poisson-binomial, built up here in O(items x nth).
pub fn nth_fit(memberships: &[f64], nth: usize) -> Vec<f64> {
    if nth == 0 || nth > memberships.len() {
        return vec![0.0; memberships.len()];
    }
    let mut counted_so_far = vec![0.0; nth];
    counted_so_far[0] = 1.0;
    let fit = |&membership: &f64| {
        let fit = membership * counted_so_far[nth - 1];
        for count in (0..nth).rev() {
            let one_fewer = if count > 0 { counted_so_far[count - 1] } else { 0.0 };
            counted_so_far[count] = counted_so_far[count] * (1.0 - membership) + one_fewer * membership;
        }
        fit
    };
    memberships.iter().map(fit).collect()
}

/// "The door", with no number: the first that counts, though a later one is not ruled out.
pub fn first_fit(memberships: &[f64]) -> Vec<f64> {
    let mut none_yet = 1.0;
    let fit = |&membership: &f64| {
        let fit = membership * none_yet;
        none_yet *= 1.0 - NOT_THE_FIRST_DOUBT * membership;
        fit
    };
    memberships.iter().map(fit).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn nth_fit_equals_the_sum_over_subsets() {
        let mut random = fastrand::Rng::with_seed(3);
        let memberships: Vec<f64> = (0..8).map(|_| random.f64()).collect();
        for nth in 1..=9 {
            for (item, fit) in nth_fit(&memberships, nth).into_iter().enumerate() {
                let chance = |subset: u32| {
                    (0..item)
                        .map(|at| if subset >> at & 1 == 1 { memberships[at] } else { 1.0 - memberships[at] })
                        .product::<f64>()
                };
                let sum: f64 =
                    (0..1_u32 << item).filter(|subset| subset.count_ones() as usize == nth - 1).map(chance).sum();
                assert!((fit - sum * memberships[item]).abs() < 1e-12);
            }
        }
    }
}

//! One measurement of a lidar, and whether it is a ghost: a beam that fell partly on an edge and partly behind it.

use crate::base::geometry::{Linear, Pose};

/// How many beams away a neighbour may be, as some are lost.
const NEIGHBOURHOOD: usize = 3;
/// Metres from an edge to its background, below which a point between them does no harm.
const LEAST_STEP: f64 = 0.2;
/// A return this near to where a surface leads is on it: metres, and more for each metre of range.
const ON_SURFACE: Linear = Linear { base: 0.015, rate: 0.02 };

/// One measurement, with where the chair was in the odometry frame at that moment.
#[derive(Clone, Copy, Debug)]
pub struct Beam {
    pub chair: Pose,
    /// Radians from straight ahead.
    pub direction: f64,
    pub range: Option<f64>,
}

/// Whether a return hangs between its neighbours, and carries on the surface of neither.
pub fn is_ghost(beams: &[Beam], index: usize) -> bool {
    let side = |toward: isize| {
        (1..=2 * NEIGHBOURHOOD).filter_map(move |away| {
            Some((away as f64, beams.get(index.checked_add_signed(toward * away as isize)?)?.range?))
        })
    };
    let neighbour = |toward: isize| side(toward).next().filter(|&(away, _)| away <= NEIGHBOURHOOD as f64);
    let (Some(range), Some((_, before)), Some((_, after))) = (beams[index].range, neighbour(-1), neighbour(1)) else {
        return false;
    };
    let is_near = |other: f64| (other - range).abs() < ON_SURFACE.at(range);
    // Along a flat surface, one over the range changes evenly from beam to beam.
    let leads_here = |toward: isize| {
        let mut returns = side(toward);
        returns.next().zip(returns.next()).is_some_and(|((near, first), (far, second))| {
            is_near(first) || is_near(1.0 / (1.0 / first + (1.0 / first - 1.0 / second) * near / (far - near)))
        })
    };
    (before - after).abs() > LEAST_STEP && (range - before) * (after - range) > 0.0 && !leads_here(-1) && !leads_here(1)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn ghosts(ranges: &[f64]) -> Vec<usize> {
        let beam =
            |&range: &f64| Beam { chair: Default::default(), direction: 0.0, range: (range > 0.0).then_some(range) };
        let beams: Vec<Beam> = ranges.iter().map(beam).collect();
        (0..beams.len()).filter(|&index| is_ghost(&beams, index)).collect()
    }

    #[test]
    fn a_point_between_an_edge_and_its_background_is_false_also_beside_a_lost_beam() {
        assert_eq!(ghosts(&[1.0, 1.0, 1.0, 1.4, 2.0, 2.0, 2.0]), [3]);
        assert_eq!(ghosts(&[2.0, 2.0, 0.0, 1.7, 0.0, 1.0, 1.0]), [3]);
    }

    #[test]
    fn an_edge_a_thin_post_and_a_wall_seen_at_a_slant_are_real() {
        let slanting: Vec<f64> = (4..12).map(|degrees| 0.4 / f64::from(degrees).to_radians().sin()).collect();
        for ranges in [&[1.0, 1.0, 1.0, 2.0, 2.0, 2.0][..], &[3.0, 3.0, 0.8, 2.0, 2.0], &slanting] {
            assert!(ghosts(ranges).is_empty(), "{ranges:?}");
        }
    }
}

//! Turns a stop, a turn on the spot and a new start into one sweep, where there is room for that.

use super::path::{Sample, Stretch, joined, seconds_of};
use super::polish::bent;
use super::space::Space;
use crate::base::{Pose, Twist};

/// The largest turn that is tried: between two drives in one gear, and at the end of one.
const WIDEST_CORNER_RADIANS: f64 = 2.0;
const WIDEST_END_RADIANS: f64 = 1.0;
/// So many metres on each side of the turn are bent.
const REACH_METRES: f64 = 1.6;

pub fn rounded(space: &Space, mut path: Vec<Stretch>) -> Vec<Stretch> {
    let mut at = 0;
    while at < path.len() {
        let around = [at.wrapping_sub(1)..at + 2, at.wrapping_sub(1)..at + 1, at..at + 2];
        let better = around.into_iter().filter(|_| path[at].as_drive().is_none()).find_map(|range| {
            let old = path.get(range.clone())?;
            let new = [swept(space, old)?];
            (seconds_of(&new, space.chair) < seconds_of(old, space.chair)).then_some((range, new))
        });
        match better {
            Some((range, new)) => drop(path.splice(range, new)),
            None => at += 1,
        }
    }
    path
}

/// One drive for a turn on the spot and the drive before it, after it, or both.
fn swept(space: &Space, stretches: &[Stretch]) -> Option<Stretch> {
    use Stretch::{Drive, Spin};
    let turned = |sample: &Sample, angle: f64| [Sample { pose: Pose::turned(sample.pose, angle), ..*sample }];
    let (gear, before, after): (f64, &[Sample], &[Sample]) = match stretches {
        [Drive { gear, samples: before }, Spin { angle, .. }, Drive { gear: next, samples: after }]
            if gear == next && angle.abs() < WIDEST_CORNER_RADIANS =>
        {
            (*gear, before, after)
        }
        [Drive { gear, samples }, Spin { angle, .. }] if angle.abs() < WIDEST_END_RADIANS => {
            (*gear, &samples[..samples.len() - 1], &turned(samples.last()?, *angle))
        }
        [Spin { angle, .. }, Drive { gear, samples }] if angle.abs() < WIDEST_END_RADIANS => {
            (*gear, &turned(samples.first()?, -angle), &samples[1..])
        }
        _ => return None,
    };
    let (corner, start) = (before.last()?.along, after.first()?.along);
    let first = before.partition_point(|sample| sample.along < corner - REACH_METRES);
    let last = after.partition_point(|sample| sample.along < start + REACH_METRES);
    let piece = joined(space, gear, &[&before[first..], &after[..last]]);
    let piece = bent(space, &piece, Twist::ZERO)?;
    Some(joined(space, gear, &[&before[..first], piece.as_drive()?.1, &after[last..]]))
}

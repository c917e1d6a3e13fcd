//! Freksa's double-cross calculus: where a point lies from a course, in fifteen relations.

use crate::base::{Point, Pose, bearing, distance};

/// A point within so many metres of one of the cross's three lines lies on it.
const ON_THE_LINE: f64 = 0.35;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Across {
    Left,
    OnLine,
    Right,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Along {
    Back,
    AtEntry,
    Alongside,
    AtExit,
    Front,
}

pub fn orientation(entry: Point, exit: Point, point: Point) -> (Across, Along) {
    let (local, length) = (Pose::new(entry, bearing(entry, exit)).to_local(point), distance(entry, exit));
    let across = match local.y {
        left if left > ON_THE_LINE => Across::Left,
        left if left < -ON_THE_LINE => Across::Right,
        _ => Across::OnLine,
    };
    let along = match local.x {
        ahead if (ahead - length).abs() <= ON_THE_LINE => Along::AtExit,
        ahead if ahead.abs() <= ON_THE_LINE => Along::AtEntry,
        ..0.0 => Along::Back,
        ahead if ahead < length => Along::Alongside,
        _ => Along::Front,
    };
    (across, along)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn there_are_fifteen_relations_and_reversing_the_course_mirrors_each() {
        let (entry, exit) = (Point::new(1.0, 1.0), Point::new(1.0, 5.0));
        let mut found = Vec::new();
        for point in [-1.0, 1.0, 3.0].into_iter().flat_map(|x| [-1.0, 1.0, 3.0, 5.0, 7.0].map(|y| Point::new(x, y))) {
            let ((across, along), (back_across, back_along)) =
                (orientation(entry, exit, point), orientation(exit, entry, point));
            assert_eq!((across as u8 + back_across as u8, along as u8 + back_along as u8), (2, 4), "{point}");
            assert!(!found.contains(&(across, along)), "{point}");
            found.push((across, along));
        }
        assert_eq!((found[0], found[13]), ((Across::Left, Along::Back), (Across::Right, Along::AtExit)));
    }
}

//! Places described by another: "the door after the lift", "the room opposite the kitchen".

use std::f64::consts::PI;
use std::mem::discriminant;
use std::ops::Range;

use super::counting::{Feature, features, ranked};
use super::fits::*;
use super::fuzzy::{farther_fit, nearest_likely, ramp};
use super::metered::Metered;
use super::run::run_ahead;
use super::sighting::{Sighting, Sightings, Target};
use super::state::{STRAIGHT_ON, State};
use super::tolerances::{LIKELY, NO_BEARING_METRES, ROUGHLY_ALIGNED};
use crate::base::{Direction, Point, angle_between, bearing, bell, direction_fit, distance, wrap};
use crate::talk::language::{Kind, Link, Ordinal, Place};

const BEHIND_TRAVELLER_METRES: f64 = 1.2;
const SIDE_WALL_METRES_A_RADIAN: f64 = 1.5;
const LEAST_LINK_FIT: f64 = 0.01;
/// Over these stretches a feature comes to be past the reference, or farther from it than the nearest.
const PAST_METRES: Range<f64> = 0.1..0.6;
const FARTHER_NEIGHBOUR_METRES: Range<f64> = 0.0..3.0;
const FARTHER_FROM_LINK_METRES: Range<f64> = 0.3..1.5;
/// Each link holds fully so far from the reference, and then fades as a bell of the given width.
const OPPOSITE_METRES: f64 = 2.0;
const OPPOSITE_FADE_METRES: f64 = 1.5;
const NEXT_TO_METRES: f64 = 7.0;
const NEXT_TO_FADE_METRES: f64 = 2.0;

/// The features of one kind on both sides of a reference, each list in order of distance from it.
pub struct Surroundings<'a> {
    world: &'a Metered<'a>,
    reference: Sighting,
    after: Vec<Feature>,
    before: Vec<Feature>,
}

impl<'a> Surroundings<'a> {
    pub fn of(world: &'a Metered<'a>, state: &State, reference: Sighting, kind: &Kind, place: &Place) -> Self {
        let is_reference = |found: &Sighting| {
            discriminant(&found.target) == discriminant(&reference.target) && is_same(found, &reference)
        };
        // A door across the corridor is sighted from a step before it.
        let origin = reference.pose.advanced(reference.pose.to_local(reference.position(world)).x);
        let mut after = features(world, &run_ahead(world, reference.spot, origin), kind, place.side);
        let mirrored = place.side.map(|side| Direction { angle: wrap(side.angle + PI), ..side });
        let run_back = run_ahead(world, reference.spot, origin.turned(PI));
        let traveller = run_back.iter().find(|here| here.spot == state.spot && state.spot != reference.spot);
        let mut before = features(world, &run_back, kind, mirrored);
        for feature in &mut before {
            if traveller.is_some_and(|here| feature.along > here.along + BEHIND_TRAVELLER_METRES) {
                feature.weight *= BEHIND_TRAVELLER;
            }
            feature.sighting.pose = feature.sighting.pose.turned(PI);
        }
        // Going back meets doors across the corridor from the wrong side.
        before.retain(|feature| feature.sighting.angle(world).is_none_or(|angle| angle.abs() < PI - STRAIGHT_ON));
        before.retain(|feature| !is_reference(&feature.sighting));
        after.retain(|feature| !is_reference(&feature.sighting));
        Self { world, reference, after, before }
    }

    /// Each feature is held against every other.
    pub fn steps_to_pick(&self) -> usize {
        (self.after.len() + self.before.len()).pow(2)
    }

    /// `unlinked` finds the place as if it had no link, and `far_ends` the second place of a "between".
    pub fn pick(&self, place: &Place, unlinked: impl Fn() -> Sightings, far_ends: impl Fn() -> Sightings) -> Sightings {
        let counted = |features: &[Feature], ordinal: Option<Ordinal>| {
            let past = |feature: &Feature| Feature {
                membership: feature.membership * ramp(feature.along, PAST_METRES),
                ..*feature
            };
            let sides = features.iter().map(past).partition::<Vec<_>, _>(|feature| self.angle(feature) > 0.0);
            let mut found: Vec<_> = [sides.0, sides.1].iter().flat_map(|side| ranked(side, ordinal)).collect();
            let nearest = nearest_likely(found.iter().map(|(feature, score)| (feature.along, *score)));
            for (feature, score) in found.iter_mut().filter(|_| place.side.is_none()) {
                *score *= self.same_side(feature).unwrap_or(farther_fit(feature.along - nearest));
            }
            found.into_iter().map(|(feature, score)| (feature.sighting, score)).collect::<Sightings>()
        };
        match (place.links[0].0, place.ordinal) {
            (Link::After, ordinal) => counted(&self.after, ordinal.or(Some(Ordinal::Nearest))),
            (Link::Before, None | Some(Ordinal::Nearest)) => counted(&self.before, Some(Ordinal::Nearest)),
            (Link::Before, Some(Ordinal::FromEnd(nth))) => counted(&self.before, Some(Ordinal::Nth(nth))),
            // "The second door before the lift" may be counted from either end.
            (link @ (Link::Before | Link::ShortOf), ordinal) => {
                let is_before =
                    |(found, _): &(Sighting, f64)| self.before.iter().any(|feature| is_same(&feature.sighting, found));
                let backward = counted(&self.before, ordinal).into_iter().filter(|_| link == Link::Before);
                backward.chain(unlinked().into_iter().filter(is_before)).collect()
            }
            (link, ordinal) => {
                let mut found = self.nearby(link, place, &far_ends());
                if ordinal.is_some_and(|ordinal| ordinal != Ordinal::Nearest) {
                    let counted = unlinked();
                    for (sighting, score) in &mut found {
                        let same = counted.iter().filter(|(other, _)| is_same(sighting, other));
                        *score *= same.map(|(_, fit)| *fit).fold(LINKED_BUT_MISCOUNTED, f64::max);
                    }
                }
                found
            }
        }
    }

    /// Beside, opposite, between, left of: the nearest feature that stands so is meant.
    fn nearby(&self, link: Link, place: &Place, far_ends: &Sightings) -> Sightings {
        let origin = self.reference.position(self.world);
        let far_ends: Vec<Point> = far_ends.iter().map(|(end, _)| end.position(self.world)).collect();
        let stands_so = |feature: &Feature| {
            let spot = feature.sighting.position(self.world);
            let same_side = self.same_side(feature).filter(|_| place.side.is_none()).unwrap_or(1.0);
            match link {
                Link::Opposite => {
                    let across = self.reference.angle(self.world).unwrap_or(PI) + PI;
                    f64::from(angle_between(self.angle(feature), across) < ROUGHLY_ALIGNED)
                        * bell((feature.along.abs() - OPPOSITE_METRES).max(0.0), OPPOSITE_FADE_METRES)
                }
                Link::Between => {
                    let lies_between = |end: &Point| {
                        (spot - origin).dot(&(end - spot)) > 0.0 && distance(spot, *end) > NO_BEARING_METRES
                    };
                    f64::from(far_ends.iter().any(lies_between)) * same_side
                }
                // Left and right are those of someone in the corridor who faces the reference.
                Link::Direction(direction) => {
                    let facing = self.reference.pose.heading + self.reference.angle(self.world).unwrap_or(0.0);
                    direction_fit(direction, wrap(bearing(origin, spot) - facing)) * same_side
                }
                _ => same_side * bell((distance(origin, spot) - NEXT_TO_METRES).max(0.0), NEXT_TO_FADE_METRES),
            }
        };
        let all = self.after.iter().chain(&self.before).filter(|feature| feature.corners == 0);
        let scored = all.map(|feature| (feature, feature.membership * stands_so(feature)));
        let found: Vec<(&Feature, f64)> = scored.filter(|(_, fit)| *fit > LEAST_LINK_FIT).collect();
        let off = |feature: &Feature| match self.reference.target {
            // At an end, the door in the end wall comes before those at the sides.
            Target::Spot => {
                feature.along.abs() + self.angle(feature).abs().min(ROUGHLY_ALIGNED) * SIDE_WALL_METRES_A_RADIAN
            }
            _ => feature.along.abs(),
        };
        let nearest = nearest_likely(found.iter().map(|(feature, fit)| (off(feature), *fit)));
        // A room has a neighbour on each hand, however far its doors are.
        let is_neighbour = |feature: &Feature| {
            let on_hand =
                if self.after.iter().any(|other| std::ptr::eq(other, feature)) { &self.after } else { &self.before };
            !on_hand.iter().any(|other| other.along < feature.along && stands_so(other) > LIKELY)
        };
        let lead = |feature: &Feature| {
            if link == Link::Between || link == Link::Beside && self.is_door() && is_neighbour(feature) {
                1.0 - FARTHER_NEIGHBOUR_DOUBT * ramp(off(feature) - nearest, FARTHER_NEIGHBOUR_METRES)
            } else {
                1.0 - FARTHER_FROM_LINK_DOUBT * ramp(off(feature) - nearest, FARTHER_FROM_LINK_METRES)
            }
        };
        found.into_iter().map(|(feature, fit)| (feature.sighting, fit * lead(feature) * feature.weight)).collect()
    }

    fn angle(&self, feature: &Feature) -> f64 {
        feature.sighting.angle(self.world).unwrap_or(0.0)
    }

    fn is_door(&self) -> bool {
        matches!(self.reference.target, Target::Way(way) if way.door.is_some())
    }

    /// How well a feature's side agrees with that of a reference in a side wall.
    fn same_side(&self, feature: &Feature) -> Option<f64> {
        let side = self.reference.angle(self.world).filter(|angle| self.is_door() && angle.abs() > STRAIGHT_ON)?;
        let angle = feature.sighting.angle(self.world)?;
        Some(if angle_between(angle, side) < ROUGHLY_ALIGNED { 1.0 } else { OTHER_SIDE })
    }
}

fn is_same(a: &Sighting, b: &Sighting) -> bool {
    match (a.target, b.target) {
        (Target::Way(a), Target::Way(b)) => a.to == b.to,
        _ => a.spot == b.spot,
    }
}

//! Keeps each label with its way from one look to the next.
//!
//! A way's end moves with the chair's horizon, so ends are not compared with each other: two ways
//! are the same when the end of one lies on the other and both lead on alike.

use super::ways::Way;
use crate::base::{LABELS, Pose, angle_between, distance};

/// Seconds for which a way that is out of sight keeps its label.
const GRACE: f64 = 1.3;
/// The same for a door that was glimpsed more than so many metres ahead, as it may not show again until it is near.
const GLIMPSED_GRACE: f64 = 2.6;
const GLIMPSED_FROM: f64 = 2.0;
/// Metres, with a radian counting as one.
const SAME_WAY: f64 = 1.25;
/// Between two doors, metres count for more and radians for less. A door and a way that is none differ by so much more.
const DOOR_METRE_WEIGHT: f64 = 2.0;
const DOOR_RADIAN_WEIGHT: f64 = 0.3;
const UNLIKE_KINDS: f64 = 0.3;

#[derive(Clone, Debug)]
pub struct Offer {
    /// Never used twice, unlike a label.
    pub id: u64,
    pub label: usize,
    pub way: Way,
    pub seen_at: f64,
}

#[derive(Default)]
pub struct Labels {
    pub offers: Vec<Offer>,
    issued: u64,
    /// Labels go round in turn, so that one just given up is the last to come back.
    next_label: usize,
}

impl Labels {
    pub fn clear(&mut self) {
        *self = Self { issued: self.issued, ..Self::default() };
    }

    pub fn update(&mut self, ways: Vec<Way>, pose: Pose, now: f64) {
        let all_pairs = self.offers.iter().enumerate().flat_map(|(old, offer)| {
            ways.iter().enumerate().map(move |(new, way)| (unlikeness(&offer.way, way), old, new))
        });
        let mut pairs: Vec<(f64, usize, usize)> = all_pairs.filter(|pair| pair.0 < SAME_WAY).collect();
        pairs.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut ways: Vec<Option<Way>> = ways.into_iter().map(Some).collect();
        let mut is_matched = vec![false; self.offers.len()];
        for (_, old, new) in pairs {
            if let Some(way) = ways[new].take_if(|_| !is_matched[old]) {
                (self.offers[old].way, self.offers[old].seen_at, is_matched[old]) = (way, now, true);
            }
        }
        let is_glimpsed = |way: &Way| way.is_door && pose.to_local(way.end.position).x > GLIMPSED_FROM;
        self.offers.retain(|offer| now - offer.seen_at <= if is_glimpsed(&offer.way) { GLIMPSED_GRACE } else { GRACE });
        for way in ways.into_iter().flatten() {
            let mut labels = (0..LABELS).map(|step| (self.next_label + step) % LABELS);
            let Some(label) = labels.find(|&label| self.offers.iter().all(|offer| offer.label != label)) else { break };
            self.offers.push(Offer { id: self.issued, label, way, seen_at: now });
            (self.issued, self.next_label) = (self.issued + 1, label + 1);
        }
        self.offers.sort_by_key(|offer| offer.label);
    }
}

fn unlikeness(old: &Way, new: &Way) -> f64 {
    let turn = angle_between(old.end.heading, new.end.heading);
    if old.is_door && new.is_door {
        return DOOR_METRE_WEIGHT * distance(old.end.position, new.end.position) + DOOR_RADIAN_WEIGHT * turn;
    }
    // The mouth of a side corridor looks like a door until more of it is seen.
    let apart = old.distance_to(new.end.position).min(new.distance_to(old.end.position));
    apart + turn + UNLIKE_KINDS * f64::from(old.is_door != new.is_door)
}

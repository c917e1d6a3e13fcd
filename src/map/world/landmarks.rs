//! Named places.

use serde::{Deserialize, Serialize};

use crate::base::{Point, Pose, distance, is_inside};

const SAME_LANDMARK_METRES: f64 = 0.5;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum LandmarkKind {
    Room,
    Door,
    Object,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Landmark {
    /// Never empty; the chair uses the first.
    pub names: Vec<String>,
    pub kind: LandmarkKind,
    pub position: Point,
    /// Of a room, where the carer has drawn one: at least three corners. Otherwise empty.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub outline: Vec<Point>,
    /// Where the carer wants the chair to stand at this place.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub parking: Option<Pose>,
}

/// One change that the rider made to the landmarks.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Lesson {
    Learn(Landmark),
    Forget(Landmark),
}

impl Landmark {
    pub fn new(names: Vec<String>, kind: LandmarkKind, position: Point) -> Self {
        Self { names, kind, position, outline: Vec::new(), parking: None }
    }

    /// Whether the name that the chair uses for either is a name of both.
    pub fn is_namesake_of(&self, other: &Self) -> bool {
        let bears = |one: &Self, name: &String| one.names.iter().any(|own| own.to_lowercase() == name.to_lowercase());
        bears(self, &other.names[0]) || bears(other, &self.names[0])
    }

    /// True anywhere if it has no outline.
    pub fn may_hold(&self, point: Point) -> bool {
        self.outline.is_empty() || is_inside(point, &self.outline)
    }

    /// Whether it is the same one, also if it has since got more names or been moved a little.
    pub fn is_same_as(&self, other: &Self) -> bool {
        distance(self.position, other.position) < SAME_LANDMARK_METRES
            && self.names.iter().any(|name| other.names.contains(name))
    }
}

//! What a rider says about a route or a place, rather than to give a route.

use std::fmt::{self, Display, Formatter};

use super::crd::Ordinal;
use super::names::Name;
use crate::base::Direction;

/// An answer to a question, or a correction: "after it", "no, the next one".
#[derive(Clone, Debug, PartialEq)]
pub struct Pick {
    pub which: Which,
    /// It began with "no", "sorry" or the like.
    pub contradicts: bool,
    /// It makes no sense by itself: "the next one", but not "the next door".
    pub is_elliptic: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Which {
    /// Sooner on the way, or than the landmark named.
    Earlier(Option<Name>),
    Later(Option<Name>),
    Other,
    OtherSide,
    Counted(Ordinal),
    /// "The third on the right".
    CountedOn(Ordinal, Direction),
    Side(Direction),
    Named(Name),
}

/// A name for a place, in the rider's words.
#[derive(Clone, Debug, PartialEq)]
pub struct Teaching {
    pub name: String,
    pub location: Location,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Location {
    /// "This room is", "we are in".
    ThisRoom,
    /// "This is".
    Here,
    /// As seen from the chair.
    Side(Direction),
    /// With no direction, next to it.
    Relative(Option<Direction>, Name),
}

impl Display for Teaching {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        write!(out, "teach('{}', ", self.name)?;
        match &self.location {
            Location::ThisRoom => write!(out, "room)"),
            Location::Here => write!(out, "here)"),
            Location::Side(side) => write!(out, "{side})"),
            Location::Relative(Some(side), other) => write!(out, "{side}-of('{}'))", other.said),
            Location::Relative(None, other) => write!(out, "beside('{}'))", other.said),
        }
    }
}

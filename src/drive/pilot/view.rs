//! What the pilot sees and means to do, for the screen.

use super::Pilot;
use crate::base::{Point, Pose};
use crate::drive::perception::Offer;
use crate::drive::steering::Frame;

impl Pilot<'_> {
    /// In the odometry frame, as are the next two.
    pub fn returns_in_view(&self) -> impl Iterator<Item = Point> {
        self.latest.iter().flat_map(|latest| latest.scan.points())
    }

    pub fn people(&self) -> impl Iterator<Item = Point> {
        self.traffic.people.tracks.iter().filter(|track| track.is_moving()).map(|track| track.position)
    }

    pub fn ways(&self) -> &[Offer] {
        self.survey.offers()
    }

    /// As (ahead, left) of the chair.
    pub fn path(&self, reckoned: Pose, on_map: Option<Pose>) -> impl Iterator<Item = Point> {
        let from = if self.follower.frame() == Some(Frame::Map) { on_map } else { Some(reckoned) };
        self.follower.poses_ahead().filter_map(move |pose| Some(from?.to_local(pose.position)))
    }
}

//! The shape of a floor by its second moments, which furniture hardly changes.

use nalgebra::Matrix2;

use crate::base::{Point, Vector};

const LEAST_SPREAD_SQUARE_METRES: f64 = 1e-6;

#[derive(Clone, Copy, Debug)]
pub struct Shape {
    pub centroid: Point,
    pub area: f64,
    /// Area over the squared radius of gyration: 6 for a square, 3.6 for a rectangle of 3 to 1, under 2 for a network
    /// of corridors.
    pub compactness: f64,
    /// The shorter side, in metres, of the rectangle that has the same moments.
    pub breadth: f64,
    /// How much of that rectangle is floor: most of it between beds, and little where corridors meet.
    pub fill: f64,
}

impl Shape {
    /// Each point stands for `patch` square metres.
    pub fn of(points: impl ExactSizeIterator<Item = Point> + Clone, patch: f64) -> Self {
        let count = points.len() as f64;
        let centroid = Point::from(points.clone().map(|point| point.coords).sum::<Vector>() / count);
        let moments =
            points.map(|point| (point - centroid) * (point - centroid).transpose()).sum::<Matrix2<f64>>() / count;
        let spread = moments.trace().max(LEAST_SPREAD_SQUARE_METRES);
        let lopsided = (moments.m11 - moments.m22).hypot(2.0 * moments.m12);
        let [breadth, length] =
            [-lopsided, lopsided].map(|more| (6.0 * (spread + more).max(LEAST_SPREAD_SQUARE_METRES)).sqrt());
        let area = count * patch;
        Self { centroid, area, compactness: area / spread, breadth, fill: area / (breadth * length) }
    }
}

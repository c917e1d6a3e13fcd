//! Turns the picture of a floor plan, dark lines on a light ground, into a grid.

use std::ops::{Range, RangeInclusive};

use anyhow::{Result, ensure};
use image::{Rgba, RgbaImage};

use crate::base::{Grid, Occupancy, Point, Pose, distance};
use crate::io::storage::ros_map::check_size;

const CELL_METRES: f64 = 0.05;
/// Tinted floors are lighter than this, and grey walls darker.
const DARK: u32 = 150;
/// How far apart the two points for the scale may be, in the building and in the picture.
const SPAN_METRES: RangeInclusive<f64> = 0.2..=500.0;
const SPAN_PIXELS: Range<f64> = 5.0..1e6;

pub fn grid(picture: &RgbaImage, [from, to]: [Point; 2], metres: f64) -> Result<Grid> {
    ensure!(SPAN_METRES.contains(&metres), "the distance should be from 0.2 to 500 metres");
    ensure!(distance(from, to) >= SPAN_PIXELS.start, "the two points for the scale are too close together");
    ensure!(distance(from, to) < SPAN_PIXELS.end, "the two points for the scale are too far apart");
    let pixels_a_cell = distance(from, to) / metres * CELL_METRES;
    let [width, height] =
        [picture.width(), picture.height()].map(|pixels| (f64::from(pixels) / pixels_a_cell).ceil() as usize);
    check_size(width as u64, height as u64)?;
    let is_dark = |x: u32, y: u32| {
        let Rgba([red, green, blue, alpha]) = *picture.get_pixel(x, picture.height() - 1 - y);
        alpha > u8::MAX / 2 && (3 * u32::from(red) + 6 * u32::from(green) + u32::from(blue)) / 10 < DARK
    };
    let span = |cell: usize, pixels: u32| {
        let first = ((cell as f64 * pixels_a_cell) as u32).min(pixels - 1);
        first..(((cell + 1) as f64 * pixels_a_cell) as u32).clamp(first + 1, pixels)
    };
    // One dark pixel makes a wall of its cell, so that a thin line does not fall apart.
    let is_wall = |cell: usize| {
        span(cell / width, picture.height()).any(|y| span(cell % width, picture.width()).any(|x| is_dark(x, y)))
    };
    let walls: Vec<bool> = (0..width * height).map(is_wall).collect();
    ensure!(walls.contains(&true), "the picture has no dark lines to take for walls");
    let extent = |count: usize, cell: &dyn Fn(usize) -> usize| {
        Some((0..count).find(|&at| walls[cell(at)])?..=(0..count).rfind(|&at| walls[cell(at)])?)
    };
    let rows: Vec<_> = (0..height).map(|row| extent(width, &|column| row * width + column)).collect();
    let columns: Vec<_> = (0..width).map(|column| extent(height, &|row| row * width + column)).collect();
    // Outdoors is what is open to the picture's edge both across and along. An open front door is so in one direction only.
    let is_within =
        |extent: &Option<RangeInclusive<usize>>, at: usize| extent.as_ref().is_some_and(|walls| walls.contains(&at));
    Ok(Grid::new((width, height), CELL_METRES, Pose::default(), |column, row| match walls[row * width + column] {
        true => Occupancy::Occupied,
        false if is_within(&rows[row], column) || is_within(&columns[column], row) => Occupancy::Free,
        false => Occupancy::Unknown,
    }))
}

//! ROS map_server maps: a YAML file and the PGM, PNG or BMP image that it names.

use std::io::Cursor;
use std::ops::RangeInclusive;
use std::path::Path;

use anyhow::{Context, Result, anyhow, ensure};
use image::{GrayImage, ImageFormat, ImageReader, Luma, Rgba, RgbaImage};
use serde_json::Value;

use super::named_file;
use super::text::{LARGEST_NUMBER, lower_keys, read_bytes};
use crate::base::{DistanceField, Grid, Occupancy, Point, Pose};

const MOST_IMAGE_MEGABYTES: u64 = 128;
const MOST_CELLS: u64 = 25_000_000;
/// The grey that map savers write for unknown. Their usual `free_thresh` of 0.25 would read it as free.
const UNKNOWN_GREY: f64 = 205.0;
const FREE_GREY: u8 = 254;
const MOST_SLIPS: usize = 2;

#[derive(Clone, Copy, Debug, PartialEq, strum::EnumString)]
#[strum(serialize_all = "lowercase")]
enum Mode {
    Trinary,
    Scale,
    Raw,
}

#[derive(Debug)]
pub struct Description {
    pub image: String,
    /// The YAML files of its keep-out masks, if it says which they are.
    pub masks: Option<Vec<String>>,
    resolution: f64,
    origin: Pose,
    negate: bool,
    occupied_thresh: f64,
    free_thresh: f64,
    mode: Mode,
}

/// The picture of a grid without its ring, in the greys that `grey` gives each cell.
pub fn png(grid: &Grid, grey: impl Fn(usize) -> u8) -> Result<Vec<u8>> {
    let (width, height, mut bytes) = (grid.width() - 2, grid.height() - 2, Cursor::new(Vec::new()));
    let pixel = |column: u32, row: u32| Luma([grey((height - row as usize) * grid.width() + column as usize + 1)]);
    GrayImage::from_fn(width as u32, height as u32, pixel).write_to(&mut bytes, ImageFormat::Png)?;
    Ok(bytes.into_inner())
}

/// The picture as ROS saves it.
pub fn image_of(grid: &Grid) -> Result<Vec<u8>> {
    png(grid, |cell| match grid.cells()[cell] {
        Occupancy::Free => FREE_GREY,
        Occupancy::Occupied => 0,
        Occupancy::Unknown => UNKNOWN_GREY as u8,
    })
}

pub fn text_of(grid: &Grid, image: &str) -> String {
    let (origin, resolution, image) = (grid.origin(), grid.resolution(), Value::from(image));
    let [x, y, yaw] =
        [origin.position.x, origin.position.y, origin.heading].map(|value| (value * 1e9).round() / 1e9 + 0.0);
    format!(
        "image: {image}\nresolution: {resolution}\norigin: [{x}, {y}, {yaw}]\nnegate: 0\noccupied_thresh: 0.65\nfree_thresh: 0.196\nmode: trinary\n"
    )
}

/// The line that ties keep-out masks to a map.
pub fn masks_line(names: &[String]) -> String {
    format!("keepout_mask: {}\n", Value::from(names))
}

/// Refuses one that is too large before it is unpacked.
pub fn pixels(image: &[u8]) -> Result<RgbaImage> {
    let reader = || ImageReader::new(Cursor::new(image)).with_guessed_format();
    let (width, height) = reader()?.into_dimensions().context("not a readable PGM, PNG or BMP image")?;
    check_size(width.into(), height.into())?;
    let mut pixels = reader()?.decode().context("the image is damaged or cut off")?.into_rgba8();
    // Many programs leave the fourth byte of a BMP's pixels at 0.
    if reader()?.format() == Some(ImageFormat::Bmp) && pixels.pixels().all(|pixel| pixel[3] == 0) {
        pixels.pixels_mut().for_each(|pixel| pixel[3] = u8::MAX);
    }
    Ok(pixels)
}

pub fn check_size(width: u64, height: u64) -> Result<()> {
    let longest = DistanceField::LONGEST_SIDE as u64;
    ensure!(
        width.max(height) <= longest && width * height <= MOST_CELLS,
        "{width} x {height} cells is more than the limit of {MOST_CELLS}, or {longest} along one side"
    );
    Ok(())
}

impl Description {
    pub fn parse(text: &str) -> Result<Self> {
        let values = serde_yaml_ng::from_str(&with_plain_paths(text)).context("not valid YAML")?;
        let keys = Keys { text, values: lower_keys(values) };
        ensure!(keys.values.is_object(), "not a ROS map: expected the keys `image`, `resolution`, `origin` and so on");
        let within = |range: RangeInclusive<f64>| move |value: &Value| number(value).filter(|it| range.contains(it));
        let share = |key| keys.read(key, "a number from 0 to 1", within(0.0..=1.0));
        let description = Self {
            image: keys.read("image", "a file name", |value| Some(value.as_str()?.trim().to_owned()))?,
            masks: keys.masks()?,
            resolution: keys.read("resolution", "metres a cell, from 0.005 to 0.5", within(0.005..=0.5))?,
            origin: keys.read("origin", "[x, y, yaw]", |value| {
                let [x, y, yaw] = value.as_array()?.as_slice() else { return None };
                // Some map savers write a yaw that was never set as NaN. YAML's own `.nan` arrives here as null.
                let is_unset = is_nan(&word(yaw)) || yaw.is_null() && text.to_lowercase().contains(".nan");
                Some(Pose::new(Point::new(number(x)?, number(y)?), if is_unset { 0.0 } else { number(yaw)? }))
            })?,
            negate: keys.read("negate", "0 or 1", |value| match word(value).as_str() {
                "0" | "0.0" | "false" | "no" => Some(false),
                "1" | "1.0" | "true" | "yes" => Some(true),
                _ => None,
            })?,
            occupied_thresh: share("occupied_thresh")?,
            free_thresh: share("free_thresh")?,
            mode: match keys.values.get("mode") {
                None => Mode::Trinary,
                Some(_) => keys.read("mode", "trinary, scale or raw", |value| word(value).parse().ok())?,
            },
        };
        let Self { free_thresh, occupied_thresh, .. } = description;
        ensure!(free_thresh < occupied_thresh, "`free_thresh` should be below `occupied_thresh`");
        Ok(description)
    }

    /// Reads the image that it names. `path` is its own file.
    pub fn with_image<T>(&self, path: &Path, read: impl FnOnce(&[u8]) -> Result<T>) -> Result<T> {
        let image = named_file::find(path, &self.image);
        let bytes = read_bytes(&image, MOST_IMAGE_MEGABYTES);
        let read = bytes.and_then(|bytes| read(&bytes).with_context(|| image.display().to_string()));
        read.with_context(|| format!("{}: `image`", path.display()))
    }

    pub fn grid(&self, image: &[u8]) -> Result<Grid> {
        let grid = self.cells(&pixels(image)?);
        ensure!(grid.cells().contains(&Occupancy::Free), "no cell is free; check `negate` and `free_thresh`");
        Ok(grid)
    }

    pub fn cells(&self, pixels: &RgbaImage) -> Grid {
        let (width, height) = pixels.dimensions();
        let cell_at =
            |column: usize, row: usize| self.occupancy(*pixels.get_pixel(column as u32, height - 1 - row as u32));
        Grid::new((width as usize, height as usize), self.resolution, self.origin, cell_at)
    }

    /// Whether a pixel is painted, and yet neither free nor occupied.
    pub fn is_shade(&self, pixel: Rgba<u8>) -> bool {
        let Rgba([red, green, blue, alpha]) = pixel;
        let blank = if self.mode == Mode::Raw { u8::MAX } else { UNKNOWN_GREY as u8 };
        alpha > 0 && [red, green, blue] != [blank; 3] && self.occupancy(pixel) == Occupancy::Unknown
    }

    fn occupancy(&self, Rgba([red, green, blue, alpha]): Rgba<u8>) -> Occupancy {
        let grey = (f64::from(red) + f64::from(green) + f64::from(blue)) / 3.0;
        let (likelihood, is_unknown) = match self.mode {
            Mode::Raw => (grey / 100.0, grey > 100.0),
            _ if self.negate => (grey / 255.0, alpha < 255),
            mode => (1.0 - grey / 255.0, alpha < 255 || mode == Mode::Trinary && grey == UNKNOWN_GREY),
        };
        // Raw maps have no thresholds, so only certainty counts there.
        let (free, occupied) =
            if self.mode == Mode::Raw { (0.0, 1.0) } else { (self.free_thresh, self.occupied_thresh) };
        match likelihood {
            _ if is_unknown => Occupancy::Unknown,
            _ if likelihood >= occupied => Occupancy::Occupied,
            _ if likelihood <= free => Occupancy::Free,
            _ => Occupancy::Unknown,
        }
    }
}

struct Keys<'a> {
    text: &'a str,
    values: Value,
}

impl Keys<'_> {
    /// Under any key that speaks of keeping out, as a slip in it must not drop a fence.
    fn masks(&self) -> Result<Option<Vec<String>>> {
        let is_meant = |key: &&String| {
            let letters = key.replace(|letter: char| !letter.is_alphabetic(), "");
            let is_near = |right: &str| strsim::osa_distance(&letters, right) <= MOST_SLIPS;
            is_near("keepoutmask")
                || letters.contains("keepout") && !letters.contains("note")
                || letters.trim_end_matches('s') == "mask"
        };
        let name = |value: &Value| Some(value.as_str()?.trim().to_owned());
        let names = |value: &Value| match value.as_array() {
            Some(names) => names.iter().map(name).collect(),
            None if ["none", "false", "no"].contains(&word(value).as_str()) => Some(Vec::new()),
            None => name(value).map(|name| vec![name]),
        };
        let keys = self.values.as_object().into_iter().flat_map(|values| values.keys()).filter(is_meant);
        let lists = keys.map(|key| self.read(key, "a keep-out mask's YAML file, a list of them, or none", names));
        let lists: Vec<Vec<String>> = lists.collect::<Result<_>>()?;
        Ok((!lists.is_empty()).then(|| lists.concat()))
    }

    fn read<T>(&self, key: &str, expected: &str, convert: impl Fn(&Value) -> Option<T>) -> Result<T> {
        let value = self.values.get(key).with_context(|| format!("`{key}` is missing; it should be {expected}"))?;
        convert(value).ok_or_else(|| {
            let line = self.text.lines().position(|line| line.trim_start().to_lowercase().starts_with(key));
            anyhow!("line {}: `{key}` is {value}; it should be {expected}", line.unwrap_or(0) + 1)
        })
    }
}

/// Between double quotes, YAML would take the backslashes of a Windows path for escapes.
fn with_plain_paths(text: &str) -> String {
    let is_windows = |line: &str| [":\\", "\".\\", "\"..\\", "\"\\\\"].iter().any(|mark| line.contains(mark));
    let plain = |line: &str| if is_windows(line) { line.replace('\\', "/") } else { line.to_owned() };
    text.split_inclusive('\n').map(plain).collect()
}

/// As C libraries print it: `nan`, `-nan(ind)`, `1.#QNAN`, `-1.#IND00`.
fn is_nan(word: &str) -> bool {
    let word = word.trim_start_matches(['-', '+', '.']);
    word == "nan" || ["nan(", "1.#qnan", "1.#snan", "1.#ind"].iter().any(|start| word.starts_with(start))
}

fn word(value: &Value) -> String {
    value.as_str().map_or_else(|| value.to_string(), |text| text.trim().to_lowercase())
}

fn number(value: &Value) -> Option<f64> {
    word(value).parse().ok().filter(|number: &f64| number.abs() < LARGEST_NUMBER)
}

#[cfg(test)]
mod tests;

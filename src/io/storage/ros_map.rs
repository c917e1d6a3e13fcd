//! ROS map_server maps: a YAML file and the PGM or PNG image that it names.

use std::io::Cursor;
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, ensure};
use image::{GrayImage, ImageFormat, ImageReader, Luma, Rgba, RgbaImage};
use serde_json::Value;

use super::text::{LARGEST_NUMBER, lower_keys, read_bytes};
use crate::base::{DistanceField, Grid, Occupancy, Point, Pose};

const MOST_IMAGE_MEGABYTES: u64 = 128;
const MOST_CELLS: u64 = 25_000_000;
/// The grey that map savers write for unknown. Their usual `free_thresh` of 0.25 would read it as free.
const UNKNOWN_GREY: f64 = 205.0;
const FREE_GREY: u8 = 254;

#[derive(Clone, Copy, Debug, PartialEq, strum::EnumString)]
#[strum(serialize_all = "lowercase")]
enum Mode {
    Trinary,
    Scale,
    Raw,
}

#[derive(Debug)]
pub struct Description {
    pub image: PathBuf,
    resolution: f64,
    origin: Pose,
    negate: bool,
    occupied_thresh: f64,
    free_thresh: f64,
    mode: Mode,
}

/// `text` is what the YAML file at `path` says.
pub fn load(path: &Path, text: &str) -> Result<Grid> {
    let description = Description::parse(text).with_context(|| path.display().to_string())?;
    let image = path.with_file_name("").join(&description.image);
    let read =
        || description.grid(&read_bytes(&image, MOST_IMAGE_MEGABYTES)?).with_context(|| image.display().to_string());
    read().with_context(|| format!("{}: `image`", path.display()))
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

/// Refuses one that is too large before it is unpacked.
pub fn pixels(image: &[u8]) -> Result<RgbaImage> {
    let reader = || ImageReader::new(Cursor::new(image)).with_guessed_format();
    let (width, height) = reader()?.into_dimensions().context("not a readable PGM or PNG image")?;
    check_size(width.into(), height.into())?;
    Ok(reader()?.decode().context("the image is damaged or cut off")?.into_rgba8())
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
        let keys = Keys { text, values: lower_keys(serde_yaml_ng::from_str(text).context("not valid YAML")?) };
        ensure!(keys.values.is_object(), "not a ROS map: expected the keys `image`, `resolution`, `origin` and so on");
        let within = |range: RangeInclusive<f64>| move |value: &Value| number(value).filter(|it| range.contains(it));
        let share = |key| keys.read(key, "a number from 0 to 1", within(0.0..=1.0));
        let description = Self {
            image: keys.read("image", "a file name", |value| Some(value.as_str()?.trim().replace('\\', "/").into()))?,
            resolution: keys.read("resolution", "metres a cell, from 0.005 to 0.5", within(0.005..=0.5))?,
            origin: keys.read("origin", "[x, y, yaw]", |value| {
                let numbers: Vec<f64> = value.as_array()?.iter().map(number).collect::<Option<_>>()?;
                <[f64; 3]>::try_from(numbers).ok().map(|[x, y, yaw]| Pose::new(Point::new(x, y), yaw))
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

    pub fn grid(&self, image: &[u8]) -> Result<Grid> {
        let pixels = pixels(image)?;
        let (width, height) = pixels.dimensions();
        let cell_at =
            |column: usize, row: usize| self.occupancy(*pixels.get_pixel(column as u32, height - 1 - row as u32));
        let grid = Grid::new((width as usize, height as usize), self.resolution, self.origin, cell_at);
        ensure!(grid.cells().contains(&Occupancy::Free), "no cell is free; check `negate` and `free_thresh`");
        Ok(grid)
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
    fn read<T>(&self, key: &str, expected: &str, convert: impl Fn(&Value) -> Option<T>) -> Result<T> {
        let value = self.values.get(key).with_context(|| format!("`{key}` is missing; it should be {expected}"))?;
        convert(value).ok_or_else(|| {
            let line = self.text.lines().position(|line| line.trim_start().to_lowercase().starts_with(key));
            anyhow!("line {}: `{key}` is {value}; it should be {expected}", line.unwrap_or(0) + 1)
        })
    }
}

fn word(value: &Value) -> String {
    value.as_str().map_or_else(|| value.to_string(), |text| text.trim().to_lowercase())
}

fn number(value: &Value) -> Option<f64> {
    word(value).parse().ok().filter(|number: &f64| number.abs() < LARGEST_NUMBER)
}

#[cfg(test)]
mod tests {
    use super::*;
    use Occupancy::{Free, Occupied, Unknown};

    const KEYS: &str =
        "image: m.pgm\nresolution: 0.5\norigin: [0, 0, 0]\nnegate: 0\noccupied_thresh: 0.65\nfree_thresh: 0.25\n";

    fn row(yaml: &str, image: &[u8]) -> Vec<Occupancy> {
        let grid = Description::parse(yaml).unwrap().grid(image).unwrap();
        grid.cells()[grid.width() + 1..2 * grid.width() - 1].to_vec()
    }

    #[test]
    fn each_mode_reads_greys_as_ros_does_but_205_is_never_free_in_trinary() {
        let image = b"P2\n# saved\n5 1\n255\n0 100 128 205 254\n";
        assert_eq!(row(KEYS, image), [Occupied, Unknown, Unknown, Unknown, Free]);
        assert_eq!(row(&format!("{KEYS}mode: Scale"), image), [Occupied, Unknown, Unknown, Free, Free]);
        assert_eq!(row(&format!("{KEYS}mode: raw"), image), [Free, Occupied, Unknown, Unknown, Unknown]);
        let negated = KEYS.replace("negate: 0", "Negate: true");
        assert_eq!(row(&negated, image), [Free, Unknown, Unknown, Occupied, Occupied]);
    }

    #[test]
    fn greys_are_scaled_by_maxval() {
        assert_eq!(row(KEYS, b"P5 2 1 1000\n\x00\x00\x03\xe8"), [Occupied, Free]);
        assert_eq!(row(KEYS, b"P5 2 1 15\n\x00\x0f"), [Occupied, Free]);
    }

    #[test]
    fn transparent_pixels_are_unknown() {
        let mut png = Cursor::new(Vec::new());
        let pixels = RgbaImage::from_fn(2, 1, |column, _| Rgba([255, 255, 255, 254 + column as u8]));
        pixels.write_to(&mut png, ImageFormat::Png).unwrap();
        assert_eq!(row(KEYS, png.get_ref()), [Unknown, Free]);
    }

    #[test]
    fn the_origin_turns_the_image_about_its_bottom_left_corner() {
        let yaml = KEYS.replace("[0, 0, 0]", "[10, 20, 1.5707963]");
        let grid = Description::parse(&yaml).unwrap().grid(b"P2 2 2 255 0 254 0 0").unwrap();
        assert!(grid.is_free(Point::new(9.25, 20.75)));
        assert!(!grid.is_free(Point::new(9.25, 20.25)) && !grid.is_free(Point::new(10.75, 20.75)));
    }

    #[test]
    fn a_huge_image_is_refused_from_its_header() {
        let error = Description::parse(KEYS).unwrap().grid(b"P5 60000 60000 255\n").unwrap_err();
        assert!(error.to_string().contains("limit"), "{error}");
    }
}

//! ROS maps as people have them.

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

#[test]
fn a_yaw_that_is_no_number_is_none_but_the_rest_must_be_numbers() {
    for nan in ["nan", "-nan", ".nan", ".NaN", "-.nan", "NaN", "-nan(ind)", "-1.#IND00", "1.#QNAN"] {
        let parsed = |old: &str, new: String| Description::parse(&KEYS.replace(old, &new));
        assert_eq!(parsed("0, 0, 0", format!("1, 2, {nan}")).unwrap().origin, Pose::from_degrees(1.0, 2.0, 0.0));
        assert!(parsed("0, 0, 0", format!("{nan}, 2, 0")).unwrap_err().to_string().starts_with("line 3: `origin`"));
        assert!(parsed("0.5", nan.to_owned()).unwrap_err().to_string().starts_with("line 2: `resolution`"));
    }
    for yaw in [".inf", "inf", "nanny", "~"] {
        assert!(Description::parse(&KEYS.replace("0]", &format!("{yaw}]"))).is_err(), "{yaw}");
    }
}

#[test]
fn an_image_is_found_by_its_yaml_whatever_computer_named_it() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::create_dir(folder.path().join("upstairs")).unwrap();
    for name in ["new map.pgm", "upstairs/new map.pgm"] {
        std::fs::write(folder.path().join(name), name).unwrap();
    }
    let found = |name: &str| {
        let description = Description::parse(&KEYS.replace("m.pgm", name))?;
        description.with_image(&folder.path().join("m.yaml"), |bytes| Ok(String::from_utf8(bytes.to_vec())?))
    };
    for name in [
        "/home/ann/maps/new map.pgm",
        r"C:\Users\Ann\new map.pgm",
        r#""C:\Users\Ann\new map.pgm""#,
        r#""C:\\Users\\Ann\\new map.pgm""#,
        r"\\server\maps\new map.pgm",
        "~/no such folder/new map.pgm",
        "file:///home/ann/new%20map.pgm",
        "package://home_nav/maps/new map.pgm",
        "$(find home_nav)/maps/new map.pgm",
        "New Map.PGM",
    ] {
        assert_eq!(found(name).unwrap(), "new map.pgm", "{name}");
    }
    assert_eq!(found(r"D:\maps\Upstairs\new map.pgm").unwrap(), "upstairs/new map.pgm");
    assert!(format!("{:#}", found("/home/ann/old.pgm").unwrap_err()).contains("/home/ann/old.pgm: No such file"));
}

/// One row: a black pixel and a white one.
fn bmp(bits: u16, pixels: &[u8]) -> Vec<u8> {
    let palette: &[u8] = if bits <= 8 { &[0, 0, 0, 0, 255, 255, 255, 0] } else { &[] };
    let start = 54 + palette.len() as u32;
    let header = [start + 8, 0, start, 40, 2, 1, 1 | u32::from(bits) << 16, 0, 0, 0, 0, palette.len() as u32 / 4, 0];
    [b"BM", header.map(u32::to_le_bytes).as_flattened(), palette, pixels, &[0; 4]].concat()
}

#[test]
fn a_bmp_reads_at_every_depth() {
    let depths: [(u16, &[u8]); 5] = [
        (1, &[0x40]),
        (4, &[0x01]),
        (8, &[0, 1]),
        (24, &[0, 0, 0, 255, 255, 255]),
        (32, &[0, 0, 0, 0, 255, 255, 255, 0]),
    ];
    for (bits, pixels) in depths {
        assert_eq!(row(KEYS, &bmp(bits, pixels)), [Occupied, Free], "{bits} bits");
    }
    let mut clear = Cursor::new(Vec::new());
    RgbaImage::from_pixel(1, 1, Rgba([255, 255, 255, 0])).write_to(&mut clear, ImageFormat::Bmp).unwrap();
    assert_eq!(row(KEYS, clear.get_ref()), [Free]);
}

//! Which masks belong to a map, and what they fence.

use std::fs;

use super::*;
use crate::base::{Occupancy, Point, Pose, distance};
use crate::io::storage::{load_world, ros_map};

/// A room of 10 by 8 m with a pillar, in walls of 20 cm.
fn is_wall(point: Point) -> bool {
    !(0.2..9.8).contains(&point.x) || !(0.2..7.8).contains(&point.y) || distance(point, Point::new(7.0, 2.0)) < 0.2
}

fn drawn(metres: f64, resolution: f64, origin: Pose, is_black: impl Fn(Point) -> bool) -> Grid {
    let side = (metres / resolution) as usize;
    Grid::new((side, side), resolution, origin, |column, row| {
        let centre = origin.to_world(Point::new(column as f64 + 0.5, row as f64 + 0.5) * resolution);
        if is_black(centre) { Occupancy::Occupied } else { Occupancy::Free }
    })
}

fn room() -> Grid {
    drawn(10.0, 0.05, Pose::default(), is_wall)
}

fn stairs(point: Point) -> bool {
    point.x > 8.0 && point.y > 6.0
}

fn write(folder: &Path, name: &str, grid: &Grid) -> PathBuf {
    let (path, image) = (folder.join(format!("{name}.yaml")), format!("{name}.png"));
    fs::write(folder.join(&image), ros_map::image_of(grid).unwrap()).unwrap();
    fs::write(&path, ros_map::text_of(grid, &image)).unwrap();
    path
}

fn is_fenced(zones: &[Zone], point: Point) -> bool {
    zones.iter().any(|zone| zone.distance_to(point) < 1e-6)
}

#[test]
fn any_shape_in_any_frame_is_covered_closely_and_a_copy_of_the_walls_is_not() {
    let (map, mut random) = (room(), fastrand::Rng::with_seed(3));
    for round in 0..12 {
        let centre = Pose::from_degrees(2.0 + 6.0 * random.f64(), 2.0 + 4.0 * random.f64(), 360.0 * random.f64());
        // How far a point lies outside a ring, or a slanted bar.
        let outside = |point: Point| match (round % 2, centre.to_local(point)) {
            (0, at) => (at.coords.norm() - 1.5).abs() - 0.3,
            (_, at) => (at.x.abs() - 3.0).max(at.y.abs() - 0.2),
        };
        let origin = Pose::from_degrees(-1.0 - random.f64(), -3.0, 10.0 * random.f64());
        let mask = drawn(15.0, [0.025, 0.05, 0.1][round % 3], origin, |point| is_wall(point) || outside(point) < 0.0);
        let zones = polygons::zones(&map, std::slice::from_ref(&mask)).unwrap();
        assert!(zones.iter().map(|zone| zone.corners.len()).sum::<usize>() < 200, "round {round}");
        for point in (0..map.cells().len()).filter(|&cell| map.is_free_cell(cell)).map(|cell| map.centre(cell)) {
            assert!(outside(point) > -0.08 || is_fenced(&zones, point), "round {round}: {point} is open");
            assert!(outside(point) < 0.35 || !is_fenced(&zones, point), "round {round}: {point} is fenced");
        }
    }
}

#[test]
fn a_painted_rectangle_is_four_corners_and_a_hairline_is_not_lost() {
    let zones =
        polygons::zones(&room(), &[drawn(10.0, 0.05, Pose::default(), |at| is_wall(at) || stairs(at))]).unwrap();
    assert_eq!(zones.iter().map(|zone| zone.corners.len()).collect::<Vec<_>>(), [4]);
    let line = drawn(10.0, 0.01, Pose::default(), |point| (5.0..5.01).contains(&point.x));
    let zones = polygons::zones(&room(), &[line]).unwrap();
    assert!([0.21, 4.0, 7.79].iter().all(|&y| is_fenced(&zones, Point::new(5.005, y))));
}

#[test]
fn a_mask_of_specks_or_all_black_is_refused() {
    let refusal = |mask| polygons::zones(&room(), &[mask]).unwrap_err().to_string();
    let specks = drawn(10.0, 0.05, Pose::default(), |point| point.x % 0.45 < 0.05 && point.y % 0.4 < 0.05);
    assert!(refusal(specks).contains("limit of 1000 corners"));
    assert!(refusal(drawn(10.0, 0.05, Pose::default(), |_| true)).contains("all the floor"));
}

#[test]
fn a_mask_belongs_to_a_map_by_its_name_or_by_being_named() {
    for (mask, key, is_used) in [
        ("keepout_mask", "", true),
        ("Keep-Out", "", true),
        ("home_keepout", "", true),
        ("keepout_mask_home", "", true),
        ("shop_keepout", "", false),
        ("speed_mask", "", false),
        ("stairs", "keepout_mask: stairs.yaml", true),
        ("stairs", "Keep_Out_Masks: ['C:\\maps\\Stairs.yaml']", true),
        ("keepout_mask", "keepout_mask: none", false),
    ] {
        let folder = tempfile::tempdir().unwrap();
        let map = write(folder.path(), "home", &room());
        write(folder.path(), mask, &drawn(10.0, 0.1, Pose::default(), stairs));
        fs::write(&map, fs::read_to_string(&map).unwrap() + key).unwrap();
        let (world, at) = (load_world(&map).unwrap(), Point::new(9.0, 7.0));
        assert_eq!([is_fenced(&world.zones, at), !world.field.grid().is_free(at)], [is_used; 2], "{mask} {key}");
        assert!(world.walls().grid().is_free(at));
    }
}

#[test]
fn a_mask_that_is_missing_or_broken_refuses_the_map_and_is_no_map_itself() {
    let folder = tempfile::tempdir().unwrap();
    let refusal = |map: &Path| format!("{:#}", load_world(map).unwrap_err());
    let map = write(folder.path(), "home", &room());
    let mask = write(folder.path(), "keepout_mask", &drawn(10.0, 0.1, Pose::default(), stairs));
    assert!(refusal(&mask).contains("this is a keep-out mask; give the map") && refusal(&mask).contains("home.yaml"));
    fs::remove_file(mask.with_extension("png")).unwrap();
    assert!(refusal(&map).contains("its keep-out mask") && refusal(&map).contains("keepout_mask.png"));
    fs::write(&map, fs::read_to_string(&map).unwrap() + "keepout_mask: gone.yaml").unwrap();
    assert!(refusal(&map).contains("gone.yaml"));
}

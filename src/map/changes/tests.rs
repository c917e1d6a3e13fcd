use super::*;
use crate::base::Zone;

/// A floor of 3 by 3 m, turned, with things in these columns and rows.
fn floor(is_thing: impl Fn(usize, usize) -> bool) -> Grid {
    let cell_at = |column, row| if is_thing(column, row) { Occupancy::Occupied } else { Occupancy::Free };
    Grid::new((60, 60), 0.05, Pose::from_degrees(2.0, -1.0, 33.0), cell_at)
}

#[test]
fn a_speck_is_small_and_stands_free() {
    let count = |is_thing: fn(usize, usize) -> bool| specks(&floor(is_thing)).count();
    assert_eq!(count(|column, row| (20..25).contains(&column) && (30..35).contains(&row)), 1);
    assert_eq!(count(|column, row| [(20, 30), (22, 28), (40, 30)].contains(&(column, row))), 2);
    assert_eq!(count(|column, row| (20..26).contains(&column) && row == 30), 0, "too long");
    assert_eq!(count(|column, row| (10..50).contains(&column) && column % 3 == 0 && row == 30), 0, "dotted glass");
    assert_eq!(count(|column, row| row < 10 || (column, row) == (30, 11)), 0, "a wall's ragged edge");
}

#[test]
fn a_patch_holds_the_cells_that_it_was_made_of_and_no_neighbour() {
    let (grid, mut random) = (floor(|_, _| false), fastrand::Rng::with_seed(1));
    for _ in 0..50 {
        let [column, row, width, height] = [(); 4].map(|()| random.usize(1..25));
        let block = (row..row + height).flat_map(|row| (column..column + width).map(move |column| row * 62 + column));
        let cells: Vec<usize> = block.collect();
        assert_eq!(Patch::of(&grid, cells.clone()).cells(&grid).collect::<Vec<_>>(), cells);
    }
}

#[test]
fn only_a_confirmed_change_alters_the_world_and_none_opens_a_keep_out_zone() {
    let grid = floor(|column, _| column == 30);
    let wall = Patch::of(&grid, (0..grid.cells().len()).filter(|cell| cell % 62 == 31));
    let corners = [(25.0, 0.0), (35.0, 0.0), (35.0, 20.0), (25.0, 20.0)].map(|(x, y)| grid.to_world(x, y));
    let zones = vec![Zone { corners: corners.into(), top_speed: 0.0 }];
    let world = World::annotated(grid.clone(), Annotations { zones, ..Annotations::default() });
    for status in [Status::Seen, Status::Denied] {
        assert!(world.changed(&[Change::gone(wall.clone(), status)]).is_none());
    }
    let changed = world.changed(&[Change::clearing(wall)]).unwrap();
    let is_free =
        |row: f64| [&changed.field, changed.walls()].map(|field| field.grid().is_free(grid.to_world(31.5, row)));
    assert_eq!([is_free(10.5), is_free(40.5)], [[false; 2], [true; 2]]);
}

//! Draws a world, and a ride through it, as SVG.

use std::collections::BTreeMap;
use std::fmt::Write;

use petgraph::visit::EdgeRef;

use crate::base::{Chair, Grid, Occupancy, Point, Pose, distance};
use crate::map::world::{LandmarkKind, SpotKind, World};

const PIXELS_PER_METRE: f64 = 40.0;
const METRES_BETWEEN_OUTLINES: f64 = 1.5;
/// In pixels.
const LINE_HEIGHT: f64 = 22.0;
const NAME_RISE: f64 = 9.0;
const JUNCTION_RADIUS: f64 = 7.0;
const OBJECT_RADIUS: f64 = 5.0;
const ROOM_RADIUS: f64 = 3.0;
const STYLE: &str = "path,polygon,circle{fill:none;stroke-linejoin:round}text{font:14px sans-serif;fill:#1b2430}\
    .name{text-anchor:middle;paint-order:stroke;stroke:#fff;stroke-width:3px}\
    .corridor{fill:#fff}.room{fill:#fdf3d8}.parting{fill:#d1242f}.wall{fill:#2b333f}.voronoi{stroke:#8fbbe0;stroke-width:1.5}\
    .topology{stroke:#6a4bb0;stroke-dasharray:5 4}.door{stroke:#1a8a4a;stroke-width:5}\
    .junction{fill:#6a4bb0}.object{fill:#b35c00}.ride{stroke:#d1242f;stroke-width:3}.chair{stroke:#d1242f;fill:#d1242f18}";
const LEGEND: &str = "yellow: rooms; green: doors; red: partings; orange: objects\nblue: Voronoi layer; violet: topological layer and junctions";

pub struct Picture<'a> {
    world: &'a World,
    top_left: Point,
    size: (f64, f64),
    body: String,
}

impl<'a> Picture<'a> {
    /// The floor plan with its doors.
    pub fn new(world: &'a World) -> Self {
        let grid = world.field.grid();
        let (width, height) = (grid.width() as f64, grid.height() as f64);
        let corners =
            [(0.0, 0.0), (width, 0.0), (0.0, height), (width, height)].map(|(column, row)| grid.to_world(column, row));
        let (low, high) =
            corners.iter().fold((corners[0], corners[0]), |(low, high), corner| (low.inf(corner), high.sup(corner)));
        let size = ((high.x - low.x) * PIXELS_PER_METRE, (high.y - low.y) * PIXELS_PER_METRE);
        let mut picture = Self { world, top_left: Point::new(low.x, high.y), size, body: String::new() };
        picture.cells("corridor", grid, |cell| grid.is_free_cell(cell));
        let is_room = |cell| world.regions.of_cell(cell).is_some_and(|region| world.regions.all[region.0].is_room);
        picture.cells("room", grid, is_room);
        picture.cells("wall", grid, |cell| grid.cells()[cell] == Occupancy::Occupied);
        picture.lines("door", world.doors.iter().map(|door| door.jambs().to_vec()));
        picture.cells("parting", grid, |cell| is_by_another_room(world, cell));
        picture
    }

    /// Adds both layers of the route graph, and finishes the picture with a legend.
    pub fn with_graph(mut self) -> String {
        let (graph, topology) = (&self.world.graph, &self.world.topology);
        let edges = graph.edge_references().map(|edge| [edge.source(), edge.target()]);
        self.lines("voronoi", edges.map(|edge| edge.map(|place| graph[place].position).to_vec()));
        let links = topology
            .spots()
            .flat_map(|spot| topology.ways(spot).filter(move |way| spot < way.to).map(move |way| [spot, way.to]));
        self.lines("topology", links.map(|link| link.map(|spot| topology[spot].position).to_vec()));
        for spot in topology.spots() {
            if topology.is_junction(spot) {
                self.dot("junction", topology[spot].position, JUNCTION_RADIUS);
            } else if matches!(topology[spot].kind, SpotKind::Room(_)) {
                self.dot("junction", topology[spot].position, ROOM_RADIUS);
            }
        }
        self.finish(&LEGEND.lines().map(str::to_owned).collect::<Vec<_>>())
    }

    /// Adds the track and the chair's outline along it, and finishes the picture with the conversation.
    pub fn with_ride(mut self, chair: &Chair, track: &[Pose], conversation: &[String]) -> String {
        self.lines("ride", [track.iter().map(|pose| pose.position).collect()].into_iter());
        let mut drawn: Option<Pose> = None;
        for (index, &pose) in track.iter().enumerate() {
            let is_apart = |last: Pose| distance(last.position, pose.position) > METRES_BETWEEN_OUTLINES;
            if index + 1 == track.len() || drawn.is_none_or(is_apart) {
                let points: Vec<String> = chair.corners().map(|corner| self.pixel(pose.to_world(corner))).into();
                _ = writeln!(self.body, r#"<polygon class="chair" points="{}"/>"#, points.join(" "));
                drawn = Some(pose);
            }
        }
        self.finish(conversation)
    }

    fn finish(mut self, captions: &[String]) -> String {
        for landmark in &self.world.landmarks {
            if landmark.kind == LandmarkKind::Object {
                self.dot("object", landmark.position, OBJECT_RADIUS);
            }
            let (x, y) = self.to_pixels(landmark.position);
            let name = escape(&landmark.names[0]);
            _ = writeln!(self.body, r#"<text class="name" x="{x:.0}" y="{:.0}">{name}</text>"#, y - NAME_RISE);
        }
        let (width, mut height) = self.size;
        for caption in captions {
            height += LINE_HEIGHT;
            _ = writeln!(self.body, r#"<text x="12" y="{height:.0}">{}</text>"#, escape(caption));
        }
        height += LINE_HEIGHT;
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"0 0 {width:.0} {height:.0}\">\n<style>{STYLE}</style>\n\
             <rect width=\"100%\" height=\"100%\" fill=\"#dfe3e8\"/>\n{}</svg>\n",
            self.body
        )
    }

    fn to_pixels(&self, point: Point) -> (f64, f64) {
        ((point.x - self.top_left.x) * PIXELS_PER_METRE, (self.top_left.y - point.y) * PIXELS_PER_METRE)
    }

    fn pixel(&self, point: Point) -> String {
        let (x, y) = self.to_pixels(point);
        format!("{x:.1},{y:.1}")
    }

    fn dot(&mut self, class: &str, point: Point, radius: f64) {
        let (x, y) = self.to_pixels(point);
        _ = writeln!(self.body, r#"<circle class="{class}" cx="{x:.1}" cy="{y:.1}" r="{radius}"/>"#);
    }

    fn lines(&mut self, class: &str, lines: impl Iterator<Item = Vec<Point>>) {
        let drawn = |line: Vec<Point>| line.into_iter().map(|point| self.pixel(point)).collect::<Vec<_>>().join(" ");
        let path: String = lines.filter(|line| !line.is_empty()).map(|line| format!("M{}", drawn(line))).collect();
        _ = writeln!(self.body, r#"<path class="{class}" d="{path}"/>"#);
    }

    /// Fills the chosen cells, as one rectangle for each run that repeats from row to row.
    fn cells(&mut self, class: &str, grid: &Grid, chosen: impl Fn(usize) -> bool) {
        let mut runs = Vec::new();
        let mut open: BTreeMap<(usize, usize), usize> = BTreeMap::new();
        for row in 0..grid.height() {
            let cells = row * grid.width()..(row + 1) * grid.width();
            let marks: Vec<bool> = cells.map(|cell| !grid.is_on_ring(cell) && chosen(cell)).collect();
            let (mut continued, mut left) = (BTreeMap::new(), 0);
            for run in marks.chunk_by(|a, b| a == b) {
                let span = (left, left + run.len());
                continued.extend(run[0].then(|| (span, open.remove(&span).unwrap_or(row))));
                left = span.1;
            }
            for ((left, right), bottom) in std::mem::replace(&mut open, continued) {
                let corners = [(left, bottom), (right, bottom), (right, row), (left, row)];
                runs.push(corners.map(|(x, y)| grid.to_world(x as f64, y as f64)).to_vec());
            }
        }
        self.lines(class, runs.into_iter());
    }
}

fn is_by_another_room(world: &World, cell: usize) -> bool {
    let mut sides = world.field.grid().neighbours(cell).into_iter().step_by(2);
    let region = |cell: usize| world.regions.of_cell(cell);
    region(cell).is_some() && sides.any(|other| region(other) > region(cell))
}

fn escape(text: &str) -> String {
    let printable = text.replace(|letter: char| letter.is_control() || matches!(letter, '\u{fffe}' | '\u{ffff}'), " ");
    printable.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}

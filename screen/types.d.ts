// What the chair sends. docs/http.md describes the routes.

/** Metres: (x, y) on the map, or (ahead, left) of the chair. */
type Point = [number, number];
/** With the heading in degrees. */
type Pose = [number, number, number];

interface Sketch {
  text: string;
  score: number;
  line: Point[];
}

interface View {
  building: number;
  pose: Pose | null;
  outline: Point[];
  lidar: Point[];
  people: Point[];
  path: Point[];
  offers: { label: string; text: string; line: Point[] }[];
  readings: Sketch[];
  heard: string;
  reply: string;
  replies: number;
  listening: "no_microphone" | "deaf" | "asleep" | "for_its_name" | "open" | "talking";
  wake_word: string;
  battery: number | null;
  presses: number;
  has_head_sensor: boolean;
  lights: number[] | null;
  are_lights_on: boolean;
  is_simulated: boolean;
  is_driving: boolean;
  is_confirming: boolean;
  can_go_on: boolean;
  is_held_by_its_voice: boolean;
  stopped_because: string | null;
}

interface Place {
  names: string[];
  kind: string;
  x: number;
  y: number;
  outline?: Point[];
  parking?: Pose;
}

interface Building {
  floor: string;
  origin: Pose;
  resolution: number;
  doors: Point[][];
  places: Place[];
  zones: { kind: string; speed?: number; corners: Point[] }[];
}

interface Change {
  kind: "gone" | "new";
  status: "seen" | "confirmed" | "denied";
  outline: Point[];
  /** Counted from 1970. */
  days: number[];
}

interface Draft {
  building: Building | null;
  taught: boolean[];
  /** So many of the zones can be removed here. The rest come from the files in `masks`. */
  drawn_zones: number;
  masks: string[];
  changes: Change[];
  position: Pose | null;
  outline: Point[];
  path: string | null;
  replaces: boolean;
  can_undo: boolean;
  has_changes: boolean;
  has_previous: boolean;
}

type Hindrance =
  | { why: "kept_out" | "no_opening" | "no_room_to_turn" }
  | { why: "too_narrow"; at: Point; width: number; needed: number };

interface Room {
  name: string | null;
  position: Point;
  hindrance: Hindrance | null;
  is_room: boolean;
  parks_at: Room["position"] | null;
}

interface Explanation {
  crd: string;
  steps: [string, Point | null][];
  readings: Sketch[];
  outcome: "go" | "ask" | "refuse" | "answer";
  confidence: number;
  reply: string;
}

/** What a check or a sentence puts on the plan. */
interface Marks {
  lines: Point[][];
  tags: { at: Point; text: string; colour: string }[];
}

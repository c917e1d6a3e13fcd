//! `sayway locate` and `sayway map build`.

use serde_json::json;

use crate::support::*;

/// An L-shaped room, whose notch lies beyond x = 4 and y = 3.
fn is_free(x: f64, y: f64) -> bool {
    (0.2..7.8).contains(&x) && (0.2..5.8).contains(&y) && (x < 4.0 || y < 3.0) && !((1.0..1.5).contains(&x) && y > 4.5)
}

#[test]
fn a_log_is_answered_line_by_line_with_or_without_a_start() {
    let scratch = Scratch::new();
    let pixel = |index: u32| {
        if is_free((f64::from(index % 160) + 0.5) * 0.05, 6.0 - (f64::from(index / 160) + 0.5) * 0.05) {
            254
        } else {
            0
        }
    };
    scratch.write("room.pgm", [b"P5 160 120 255\n".to_vec(), (0..160 * 120).map(pixel).collect()].concat());
    scratch.write(
        "room.yaml",
        "image: room.pgm\nresolution: 0.05\norigin: [0, 0, 0]\nnegate: 0\noccupied_thresh: 0.65\nfree_thresh: 0.2",
    );
    let truth = |step: u32| 7.0 - 0.5 * f64::from(step);
    let line = |step: u32| {
        let range = |beam: u32| {
            let (sin, cos) = (60.0 + f64::from(beam)).to_radians().sin_cos();
            (1..)
                .map(|step| f64::from(step) * 0.01)
                .find(|range| !is_free(truth(step) + range * cos, 1.5 + range * sin))
        };
        let odometry = [0.55 * f64::from(step), 0.0, 2.0 * f64::from(step)];
        format!(
            "{}\n",
            json!({"odometry": odometry, "angle_min": -120, "angle_step": 1, "ranges": (0..241).map(range).collect::<Vec<_>>()})
        )
    };
    let log: String = (0..11).map(line).collect();
    scratch.write("run.jsonl", &log);
    let locate = ["locate", "--map", "room.yaml", "--log", "run.jsonl"];
    for (start, sure_from) in [(&["--from", "7,1.5,180"][..], 0), (&[], 6)] {
        let answers = json_lines(&scratch.run(&[&locate, start].concat()));
        for (step, [x, y, heading]) in (sure_from..11).map(|step| (step, pose(&answers[step as usize]["pose"]))) {
            assert!((x - truth(step)).hypot(y - 1.5) < 0.03 && heading.abs() > 179.0, "{answers:?}");
        }
    }
    let build = ["map", "build", "--log", "run.jsonl", "--out", "built.yaml"];
    let path = json_lines(&scratch.run(&build));
    let ([x, y, _], [last_x, last_y, _]) = (pose(&path[0]["pose"]), pose(&path[10]["pose"]));
    assert!(((x - last_x).hypot(y - last_y) - 5.0).abs() < 0.05, "the odometry says 5.5 m: {path:?}");
    assert!(
        scratch.run(&["map", "show", "--map", "built.yaml"]).contains("\"rooms\":1")
            && scratch.error(&build).contains("already")
    );
    scratch.write("run.jsonl", log.replacen("\n", "\n{\"odometry\": [1, 2]}\n", 1));
    assert!(scratch.error(&locate).contains("run.jsonl: line 2"));
    assert_eq!(scratch.sayway(&locate).output().unwrap().stdout.split(|&byte| byte == b'\n').count(), 13);
}

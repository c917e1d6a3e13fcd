//! Tries the detector on seeded synthetic EEG.

use std::f64::consts::TAU;

use super::*;

const RATE: f64 = 250.0;
const LIGHTS: [f64; 4] = [13.0, 15.0, 17.0, 19.0];

fn noise(random: &mut fastrand::Rng) -> f64 {
    (0..12).map(|_| random.f64()).sum::<f64>() - 6.0
}

fn wave(hertz: f64, time: f64) -> f64 {
    (TAU * hertz * time).sin()
}

fn listen(rate: f64, seconds: f64, mut sample: impl FnMut(f64, &mut fastrand::Rng) -> Vec<f64>) -> Vec<Reading> {
    let mut detector = Detector::new(rate, &LIGHTS).unwrap();
    let mut random = fastrand::Rng::with_seed(7);
    let times = (0..(seconds * rate) as usize).map(|index| index as f64 / rate);
    times.filter_map(|time| detector.push(&sample(time, &mut random))).collect()
}

fn share_choosing(light: Option<usize>, readings: &[Reading], threshold: f64) -> f64 {
    readings.iter().filter(|reading| reading.chosen(threshold) == light).count() as f64 / readings.len() as f64
}

#[test]
fn a_weak_response_under_shared_noise_is_found_only_by_combining_channels() {
    let found_with = |channels: usize| {
        let readings = listen(RATE, 12.0, |time, random| {
            let shared = 40.0 * noise(random);
            let gains = &[1.0, 0.0, 0.3, -0.2][..channels];
            gains.iter().map(|gain| gain * wave(17.0, time) + shared + noise(random)).collect()
        });
        share_choosing(Some(2), &readings, USUAL_THRESHOLD)
    };
    assert_eq!([found_with(4), found_with(1)], [1.0, 0.0]);
}

#[test]
fn a_response_is_found_at_any_rate_beside_hum_offset_and_broken_channels() {
    for rate in [125.0, 256.0, 1000.0] {
        let readings = listen(rate, 6.0, |time, random| {
            let live = 2.0 * wave(15.0, time) + noise(random) + 90_000.0 + 50.0 * (wave(50.0, time) + wave(60.0, time));
            vec![live, live, 0.0, f64::NAN, noise(random)]
        });
        assert_eq!(share_choosing(Some(1), &readings, USUAL_THRESHOLD), 1.0, "{rate} Hz");
    }
}

#[test]
fn noise_and_blinks_choose_nothing_after_calibration() {
    let readings = listen(RATE, 120.0, |time, random| {
        let blink = 300.0 * (-((time % 3.7 - 1.0) / 0.08).powi(2)).exp();
        [1.0, 0.6, 0.2, 0.1].iter().map(|gain| gain * blink + 5.0 * noise(random)).collect()
    });
    let (rest, later) = readings.split_at(readings.len() / 2);
    assert_eq!(share_choosing(None, later, calibrated(rest).unwrap()), 1.0);
    assert_eq!(calibrated(&rest[..40]), None);
}

#[test]
fn degenerate_channels_choose_nothing() {
    let signals: [fn(f64, f64) -> f64; 8] = [
        |_, _| 0.0,
        |_, _| f64::NAN,
        |_, noise| noise * f64::MAX,
        |_, noise| noise,
        |time, _| time,
        |time, _| 187_500.0 * wave(0.7, time).signum(),
        |time, _| 500.0 * wave(50.0, time),
        |time, noise| if time % 3.0 < 0.01 { f64::INFINITY } else { noise },
    ];
    for (index, signal) in signals.into_iter().enumerate() {
        let readings = listen(RATE, 8.0, |time, random| vec![signal(time, noise(random)); 3]);
        assert!(readings.iter().flat_map(|reading| &reading.scores).all(|score| score.is_finite()), "signal {index}");
        assert_eq!(share_choosing(None, &readings, USUAL_THRESHOLD), 1.0, "signal {index}");
    }
    assert_eq!(listen(RATE, 3.0, |_, _| Vec::new()), []);
    assert_eq!(calibrated(&listen(RATE, 40.0, |_, _| vec![0.0])), None);
}

#[test]
fn only_a_clear_winner_is_chosen() {
    let scores = [vec![1.0, 6.0], vec![5.5, 6.0], vec![1.0, 3.0], vec![f64::NAN, 6.0], vec![]];
    assert_eq!(scores.map(|scores| Reading { time: 0.0, scores }.chosen(4.0)), [Some(1), None, None, None, None]);
}

#[test]
fn a_reset_waits_for_a_whole_new_window() {
    let mut detector = Detector::new(256.0, &LIGHTS).unwrap();
    let mut times_then_reset = || {
        let times: Vec<f64> = (0..500).filter_map(|_| detector.push(&[0.0])).map(|reading| reading.time).collect();
        detector.reset();
        times
    };
    assert_eq!(times_then_reset(), [1.5, 1.75]);
    assert_eq!(times_then_reset(), [1.5, 1.75].map(|time| time + 500.0 / 256.0));
}

#[test]
fn harmonics_that_are_shared_hum_or_too_fast_are_left_out() {
    let harmonics = lights::harmonics(&[12.0, 18.0, 25.0, 41.0], 160.0).unwrap();
    assert_eq!(harmonics.iter().map(Vec::len).collect::<Vec<_>>(), [2, 1, 1, 1]);
}

#[test]
fn bad_settings_are_named() {
    let rows: [(f64, &[f64], &str); 7] = [
        (f64::NAN, &[20.0], "sample rate is"),
        (RATE, &[], "0 lights"),
        (RATE, &[f64::NAN], "5 to 112"),
        (RATE, &[130.0], "5 to 112"),
        (RATE, &[49.0], "mains"),
        (RATE, &[20.0, 20.0], "too alike"),
        (RATE, &[20.0, 10.0], "two or three times"),
    ];
    for (rate, lights, named) in rows {
        assert!(Detector::new(rate, lights).is_err_and(|error| error.to_string().contains(named)), "{named}");
    }
}

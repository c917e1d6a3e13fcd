//! Solves linear equations in which each unknown meets only its three neighbours on either side, in linear time.

pub const BAND: usize = 4;

/// Symmetric and positive definite.
#[derive(Clone)]
pub struct Equations {
    /// Each row from its diagonal on.
    pub rows: Vec<[f64; BAND]>,
    pub sums: Vec<f64>,
}

impl Equations {
    pub fn of(unknowns: usize) -> Self {
        Self { rows: vec![[0.0; BAND]; unknowns], sums: vec![0.0; unknowns] }
    }

    /// By Gaussian elimination.
    pub fn solve(self) -> Vec<f64> {
        let Self { mut rows, mut sums } = self;
        let count = rows.len();
        for at in 0..count {
            let (row, sum) = (rows[at], sums[at]);
            for below in 1..BAND.min(count - at) {
                let factor = row[below] / row[0];
                sums[at + below] -= factor * sum;
                rows[at + below].iter_mut().zip(&row[below..]).for_each(|(entry, above)| *entry -= factor * above);
            }
        }
        for at in (0..count).rev() {
            let known: f64 = rows[at].iter().zip(&sums[at..]).skip(1).map(|(entry, value)| entry * value).sum();
            sums[at] = (sums[at] - known) / rows[at][0];
        }
        sums
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_solution_satisfies_every_equation() {
        let mut random = fastrand::Rng::with_seed(1);
        let rows: Vec<_> = (0..9).map(|_| [7.0, random.f64(), -random.f64(), random.f64()]).collect();
        let sums: Vec<_> = (0..9).map(|_| random.f64()).collect();
        let values = Equations { rows: rows.clone(), sums: sums.clone() }.solve();
        let entry = |row: usize, column: usize| rows[row.min(column)].get(row.abs_diff(column)).unwrap_or(&0.0);
        for (row, sum) in sums.iter().enumerate() {
            assert!(((0..9).map(|column| entry(row, column) * values[column]).sum::<f64>() - sum).abs() < 1e-12);
        }
    }
}

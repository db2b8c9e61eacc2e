//! Equiripple design of a half-band FIR, by the Remez exchange.
//!
//! Half of a half-band's taps are zero and the centre tap only copies. What is left estimates the
//! point midway between two samples from the pairs around it, so its response should be 1 up to
//! the band edge. The stop band mirrors the pass band and needs no work of its own.

use alloc::{vec, vec::Vec};
use core::f64::consts::PI;
use libm::{asin, cos, sin};

pub struct Design {
    /// One weight per pair of samples, the nearest pair first.
    pub taps: Vec<f64>,
    pub attenuation_db: f64,
}

/// The best filter of `pairs` weights up to `passband`, in cycles per sample at the lower rate.
pub fn half_band(pairs: usize, passband: f64) -> Design {
    const GRID_PER_RIPPLE: usize = 16;
    const EXCHANGES: usize = 4;
    // Chebyshev spacing, which puts the first guess close to the final ripples.
    let points = pairs * GRID_PER_RIPPLE;
    let half_angle =
        |point| asin(sin(PI * passband) * sin(PI / 2.0 * point as f64 / points as f64));
    let weigh = |angle: f64| (0..pairs).map(move |pair| 2.0 * cos((2 * pair + 1) as f64 * angle));
    let grid: Vec<Vec<f64>> =
        (0..=points).map(|point| weigh(half_angle(point)).collect()).collect();

    let mut peaks: Vec<usize> = (0..=points).step_by(GRID_PER_RIPPLE).collect();
    let mut design = Design { taps: Vec::new(), attenuation_db: 0.0 };
    for _ in 0..EXCHANGES {
        let alternating = peaks.iter().zip([1.0, -1.0].into_iter().cycle());
        let equations = alternating.map(|(&peak, sign)| [&grid[peak][..], &[sign, 1.0]].concat());
        design.taps = solve(equations.collect());
        design.taps.truncate(pairs);

        let response = |row: &Vec<f64>| row.iter().zip(&design.taps).map(|(a, b)| a * b).sum();
        let errors: Vec<f64> = grid.iter().map(response).map(|gain: f64| gain - 1.0).collect();
        peaks = largest_of_each_sign(&errors);
        let worst = errors.iter().fold(0.0, |worst: f64, error| worst.max(error.abs()));
        design.attenuation_db = -20.0 * libm::log10(worst / 2.0);
        // Ripple down at the rounding error has no pattern left to follow.
        if peaks.len() != pairs + 1 {
            break;
        }
    }
    design
}

/// The index of the extreme within each run of equal sign.
fn largest_of_each_sign(errors: &[f64]) -> Vec<usize> {
    let mut peaks = vec![0];
    for (index, error) in errors.iter().enumerate() {
        let last = peaks.len() - 1;
        if (*error > 0.0) != (errors[peaks[last]] > 0.0) {
            peaks.push(index);
        } else if error.abs() > errors[peaks[last]].abs() {
            peaks[last] = index;
        }
    }
    peaks
}

/// Gauss-Jordan elimination. Each row ends with its right-hand side.
fn solve(mut rows: Vec<Vec<f64>>) -> Vec<f64> {
    let size = rows.len();
    for column in 0..size {
        let by_size =
            |a: &usize, b: &usize| rows[*a][column].abs().total_cmp(&rows[*b][column].abs());
        let largest = (column..size).max_by(by_size).unwrap_or(column);
        rows.swap(column, largest);
        let pivot: Vec<f64> = rows[column].iter().map(|x| x / rows[column][column]).collect();
        for row in &mut rows {
            let share = row[column];
            row.iter_mut().zip(&pivot).for_each(|(x, pivot)| *x -= share * pivot);
        }
        rows[column] = pivot;
    }
    rows.iter().map(|row| row[size]).collect()
}

//! Loops over dense vectors, written so that the compiler can use vector lanes.

pub(super) fn dot(left: &[f64], right: &[f64]) -> f64 {
    let ((left, left_rest), (right, right_rest)) = (left.as_chunks::<8>(), right.as_chunks::<8>());
    let mut sums = [0.0; 8];
    for (left, right) in left.iter().zip(right) {
        (0..8).for_each(|lane| sums[lane] += left[lane] * right[lane]);
    }
    let rest: f64 = left_rest.iter().zip(right_rest).map(|(left, right)| left * right).sum();
    let [a, b, c, d, e, f, g, h] = sums;
    ((a + e) + (c + g)) + ((b + f) + (d + h)) + rest
}

pub(super) fn add_multiple(sum: &mut [f64], factor: f64, term: &[f64]) {
    sum.iter_mut().zip(term).for_each(|(sum, term)| *sum += factor * term);
}

/// Adds the rows to `sum`, each times its factor, and gives the number of multiplications.
pub(super) fn add_rows(sum: &mut [f64], factors: &[f64], rows: &[Vec<f64>]) -> u64 {
    let used = factors.iter().zip(rows).filter(|(factor, _)| **factor != 0.0);
    let used: Vec<(f64, &[f64])> = used.map(|(&factor, row)| (factor, &row[..sum.len()])).collect();
    // Four at a time, to load and store the sum less often.
    let (fours, rest) = used.as_chunks::<4>();
    for &[(a, first), (b, second), (c, third), (d, fourth)] in fours {
        let terms = first.iter().zip(second).zip(third.iter().zip(fourth));
        for (sum, ((first, second), (third, fourth))) in sum.iter_mut().zip(terms) {
            *sum += (a * first + b * second) + (c * third + d * fourth);
        }
    }
    rest.iter().for_each(|&(factor, row)| add_multiple(sum, factor, row));
    (used.len() * sum.len()) as u64
}

pub(super) fn largest(numbers: &[f64]) -> f64 {
    numbers.iter().fold(0.0, |most, number| if number.abs() > most { number.abs() } else { most })
}

/// Solves a positive semidefinite system in place by Cholesky's method. Row `i` of `matrix` holds its first `i + 1` entries.
/// Where no answer comes within `tolerance`, it gives a null vector whose product with `right` is positive.
pub(super) fn solve_semidefinite(mut matrix: Vec<Vec<f64>>, right: &mut [f64], tolerance: f64) {
    let floor = 1e-20 * matrix.iter().fold(0.0, |most, row| row[row.len() - 1].max(most));
    for index in 0..matrix.len() {
        let (done, rest) = matrix.split_at_mut(index);
        let row = &mut rest[0];
        for (at, earlier) in done.iter().enumerate() {
            row[at] = (row[at] - dot(&row[..at], &earlier[..at])) / earlier[at];
        }
        let pivot = row[index] - dot(&row[..index], &row[..index]);
        let rest = right[index] - dot(&row[..index], &right[..index]);
        if pivot > floor.max(1e-11 * row[index]) {
            row[index] = pivot.sqrt();
        } else if rest.abs() <= tolerance {
            row[index] = f64::INFINITY;
        } else {
            row[index] = 1.0;
            right.fill(0.0);
            right[index] = rest.signum();
            matrix.truncate(index + 1);
            break;
        }
        right[index] = rest / row[index];
    }
    for (index, row) in matrix.iter().enumerate().rev() {
        right[index] /= row[index];
        let value = right[index];
        add_multiple(&mut right[..index], -value, row);
    }
}

//! The merge kernel, by the number of variables and the type of integer.

use criterion::{BenchmarkId, Criterion, Throughput};
use fastrand::Rng;
use portflow_number::scaled::{BigInt, Weight};
use portflow_typing::table::Table;

fn random_table<W: Weight + From<i32>>(variables: &[u32], rng: &mut Rng) -> Table<W> {
    Table::new(variables, (0..1 << variables.len()).map(|_| rng.i32(0..1000).into()).collect())
}

/// Two merges over `width` variables in all: taking in one node, and joining two halves that share a third of them.
fn merges<W: Weight + From<i32>>(criterion: &mut Criterion, integer: &str, widths: &[u32]) {
    let (mut group, mut rng) =
        (criterion.benchmark_group(format!("merge/{integer}")), Rng::with_seed(1));
    let ceiling = W::from(1 << 20);
    for &width in widths {
        let all: Vec<u32> = (0..width).collect();
        let (last, third) = (all.len() - 1, all.len() / 3);
        let node = [0, width / 2, width - 1];
        let cases = [
            ("node", &all[..last], &node[..], &node[1..2]),
            ("halves", &all[..2 * third], &all[third..], &all[third..2 * third]),
        ];
        group.throughput(Throughput::Elements(1 << width));
        for (name, first, second, eliminated) in cases {
            let [first, second] =
                [first, second].map(|variables| random_table::<W>(variables, &mut rng));
            group.bench_function(BenchmarkId::new(name, width), |bencher| {
                bencher.iter(|| first.merge(&second, eliminated, &ceiling));
            });
        }
    }
}

fn main() {
    let mut criterion = Criterion::default().configure_from_args();
    merges::<i32>(&mut criterion, "i32", &[6, 12, 18]);
    merges::<i64>(&mut criterion, "i64", &[6, 12, 18]);
    merges::<i128>(&mut criterion, "i128", &[6, 12]);
    merges::<BigInt>(&mut criterion, "big", &[6, 12]);
    criterion.final_summary();
}

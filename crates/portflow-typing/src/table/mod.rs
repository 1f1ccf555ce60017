//! Tables of cut values on scaled integers: the kernels under every engine.
//!
//! A *variable* is a port, an arc or a node on the boundary of some piece of a network. It is 1 on the source side of a
//! cut and 0 on the other. A [`Table`] holds the piece's least cut for each choice of sides. Pieces are joined by adding
//! their tables and minimising over the variables that are no longer on the boundary.
//!
//! Sums are clamped to a `ceiling` that stands for infinity: see [`portflow_number::scaled`].

mod kernel;

use portflow_number::scaled::Weight;
use smallvec::SmallVec;

type Variables = SmallVec<[u32; 16]>;

/// A function of boolean variables, as a flat array. Bit `i` of an index is the `i`th smallest variable.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Table<W> {
    variables: Variables,
    values: Vec<W>,
}

impl<W: Weight> Table<W> {
    /// The table of an empty piece: no variables, and the value 0.
    pub fn zero() -> Self {
        Self { variables: Variables::new(), values: vec![W::ZERO] }
    }

    /// A table in which bit `i` of an index into `values` stands for `variables[i]`. They may come in any order. A
    /// variable that is listed twice takes the same side in both places.
    ///
    /// # Panics
    /// Unless there is one value for each choice of sides.
    pub fn new(variables: &[u32], values: Vec<W>) -> Self {
        assert_eq!(Some(values.len()), 1_usize.checked_shl(variables.len() as u32));
        if variables.is_sorted_by(|a, b| a < b) {
            return Self { variables: variables.into(), values };
        }
        let mut sorted = Variables::from(variables);
        sorted.sort_unstable();
        sorted.dedup();
        Self {
            values: kernel::gather(&values, &kernel::strides(variables, &sorted)),
            variables: sorted,
        }
    }

    /// One node (Algorithm 1). Each arc is a variable at its far end, with the most that can enter the node through it
    /// and the most that can leave. A variable may have several arcs.
    pub fn one_node(arcs: impl IntoIterator<Item = (u32, [W; 2])>, ceiling: &W) -> Self {
        let mut arcs: SmallVec<[(u32, [W; 2]); 4]> = arcs.into_iter().collect();
        arcs.sort_unstable_by_key(|&(variable, _)| variable);
        let mut variables = Variables::new();
        // With the node on the sink side, the arcs from the source side are cut; and the reverse.
        let (mut entering, mut leaving) =
            (vec![W::ZERO], SmallVec::<[W; 8]>::from_elem(W::ZERO, 1));
        entering.reserve(1 << arcs.len().min(3));
        for group in arcs.chunk_by(|a, b| a.0 == b.0) {
            variables.push(group[0].0);
            let [inward, outward] = [0, 1].map(|way| {
                group.iter().fold(W::ZERO, |sum, (_, most)| sum.plus(&most[way]).least(ceiling))
            });
            for index in 0..entering.len() {
                entering.push(entering[index].plus(&inward).least(ceiling));
                leaving.push(leaving[index].plus(&outward).least(ceiling));
            }
        }
        for (value, other) in entering.iter_mut().zip(leaving.iter().rev()) {
            *value = value.least(other);
        }
        Self { variables, values: entering }
    }

    /// The variables, ascending.
    pub fn variables(&self) -> &[u32] {
        &self.variables
    }

    /// The values.
    pub fn values(&self) -> &[W] {
        &self.values
    }

    /// The values laid out with bit `i` standing for `variables[i]`. A listed variable that the table lacks makes no
    /// difference to the value, and one that is not listed is taken as 0.
    pub fn values_over(&self, variables: &[u32]) -> Vec<W> {
        kernel::gather(&self.values, &kernel::strides(&self.variables, variables))
    }

    /// The same as [`values_over`](Self::values_over), with no copy if the layout is the table's own.
    pub fn into_values_over(self, variables: &[u32]) -> Vec<W> {
        if self.variables() == variables { self.values } else { self.values_over(variables) }
    }

    /// The sum of two tables, minimised over the variables in `eliminated`, in one pass: total parallel addition fused
    /// with binding. The time is 2 to the number of variables in both together; only the result is stored.
    ///
    /// # Panics
    /// If the two have more than 40 variables together.
    #[must_use]
    pub fn merge(&self, other: &Self, eliminated: &[u32], ceiling: &W) -> Self {
        self.merge_until(other, eliminated, ceiling, &|| false)
    }

    /// A [`merge`](Self::merge) that asks `is_stopped` every few milliseconds. After a yes, the values mean nothing.
    #[must_use]
    pub fn merge_until(
        &self,
        other: &Self,
        eliminated: &[u32],
        ceiling: &W,
        is_stopped: &dyn Fn() -> bool,
    ) -> Self {
        let (mut rests, mut sets) = ([self.variables(), other.variables()], [0; 2]);
        let (mut kept, mut kept_set) = (Variables::new(), 0);
        for bit in 0.. {
            let Some(&variable) = rests.iter().filter_map(|rest| rest.first()).min() else { break };
            assert!(bit < kernel::MOST_VARIABLES, "the tables have too many variables together");
            for (rest, set) in rests.iter_mut().zip(&mut sets) {
                let has = rest.first() == Some(&variable);
                (*rest, *set) = (&rest[usize::from(has)..], *set | u64::from(has) << bit);
            }
            if !eliminated.contains(&variable) {
                kept.push(variable);
                kept_set |= 1 << bit;
            }
        }
        let operands = [(self.values(), sets[0]), (other.values(), sets[1])];
        let values = kernel::merge(operands, kept_set, ceiling, is_stopped);
        Self { values, variables: kept }
    }
}

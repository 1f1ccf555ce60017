//! Every bound at every step, as integers.
//!
//! They are exact if a common denominator fits in 128 bits. Otherwise each is rounded to a float's 16 digits.

use std::sync::Arc;

use foldhash::HashMap;
use portflow_number::Amount;
use portflow_number::scaled::{BigInt, Scale};

/// Stands for infinity. It is 64 times all the demands and forced flows together, or more.
pub(crate) const CEILING: i128 = 1 << 96;
const MOST_NEEDED: f64 = (CEILING >> 7) as f64;

/// What has a pair of bounds, and at which nodes.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    /// An arc from the first node to the second.
    Arc([u32; 2]),
    /// A demand where its range is below zero, and forced production where it is above.
    Supply(u32),
    /// A port whose value enters. A positive lower bound is forced production.
    In(u32),
    /// A port whose value leaves. A positive lower bound is a demand.
    Out(u32),
    /// A port whose value enters, and whose bounds must hold.
    Both(u32),
}

/// An arc, a port or a supply.
#[derive(Debug, Clone)]
pub struct Item {
    /// What it is.
    pub kind: Kind,
    /// Its lower and upper bound, unless a [`Term`] gives them.
    pub bounds: [Amount; 2],
}

/// A bound that is a factor times a column. A lower bound that passes the upper one is that.
#[derive(Debug, Clone)]
pub struct Term {
    /// The item's position.
    pub item: usize,
    /// 0 for the lower bound, and 1 for the upper.
    pub end: usize,
    /// The factor.
    pub factor: Amount,
    /// A value for each step, or one for all.
    pub column: Arc<[Amount]>,
}

#[derive(Debug)]
pub(crate) struct Numbers<T> {
    pub(crate) bounds: Vec<[T; 2]>,
    /// For each of the table's links.
    pub(crate) factors: Vec<T>,
    pub(crate) columns: Vec<Vec<T>>,
}

/// Which column a bound follows.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Link {
    pub(crate) item: usize,
    pub(crate) end: usize,
    pub(crate) column: usize,
}

/// A network's bounds at each of some steps.
#[derive(Debug)]
pub struct Table {
    pub(crate) nodes: usize,
    pub(crate) steps: usize,
    pub(crate) kinds: Vec<Kind>,
    pub(crate) links: Vec<Link>,
    /// For each item, the link of each of its bounds.
    pub(crate) linked: Vec<[Option<u32>; 2]>,
    pub(crate) rough: Numbers<f64>,
    /// With the integer that stands for 1.
    exact: Option<(Numbers<i128>, Amount)>,
    /// The integer that stands for 1.
    pub(crate) unit: f64,
}

impl Table {
    /// Scales the numbers. No two terms may be for one bound.
    pub fn new(nodes: usize, steps: usize, mut items: Vec<Item>, terms: &[Term]) -> Self {
        let (mut links, mut factors, mut columns) = (Vec::new(), Vec::new(), Vec::new());
        let (mut linked, mut known) = (vec![[None; 2]; items.len()], HashMap::default());
        for Term { item, end, factor, column } in terms {
            items[*item].bounds[*end] = Amount::ZERO;
            if let [value] = &column[..] {
                items[*item].bounds[*end] = factor.checked_mul(value).unwrap_or_default();
                continue;
            }
            let column = *known.entry(column.as_ptr()).or_insert_with(|| {
                columns.push(&column[..]);
                columns.len() - 1
            });
            linked[*item][*end] = Some(links.len() as u32);
            links.push(Link { item: *item, end: *end, column });
            factors.push(factor);
        }
        let rough = Numbers {
            bounds: items.iter().map(|item| item.bounds.each_ref().map(Amount::to_f64)).collect(),
            factors: factors.iter().map(|factor| factor.to_f64()).collect(),
            columns: columns.iter().map(|it| it.iter().map(Amount::to_f64).collect()).collect(),
        };
        let most_unit = MOST_NEEDED / needed(&rough, &links);
        let exact = exactly(&items, &links, &factors, &columns, most_unit);
        let unit = exact.as_ref().map_or(most_unit, |(_, unit)| unit.to_f64());
        let kinds = items.iter().map(|item| item.kind).collect();
        Self { nodes, steps, kinds, links, linked, rough, exact, unit }
    }

    /// Whether no number was rounded.
    pub fn is_exact(&self) -> bool {
        self.exact.is_some()
    }

    /// The amount that an integer stands for, if no number was rounded.
    pub(crate) fn amount(&self, integer: i128) -> Option<Amount> {
        let (_, unit) = self.exact.as_ref()?;
        Some(if integer == 0 { Amount::ZERO } else { Amount::from(BigInt::from(integer)) / unit })
    }

    /// A float as an integer. Only zero becomes zero.
    pub(crate) fn integer(&self, value: f64) -> i128 {
        let size = ((value.abs() * self.unit).ceil() as i128).min(CEILING);
        if value < 0.0 { -size } else { size }
    }

    /// Fills in every item's bounds at a step.
    pub(crate) fn load(&self, step: usize, bounds: &mut Vec<[i128; 2]>) {
        bounds.clear();
        if let Some((exact, _)) = &self.exact {
            bounds.extend_from_slice(&exact.bounds);
            for (link, factor) in self.links.iter().zip(&exact.factors) {
                let value = factor.saturating_mul(exact.columns[link.column][step]);
                bounds[link.item][link.end] = value.clamp(-CEILING, CEILING);
            }
        } else {
            bounds.extend(self.rough.bounds.iter().map(|both| both.map(|it| self.integer(it))));
            for (link, factor) in self.links.iter().zip(&self.rough.factors) {
                let value = factor * self.rough.columns[link.column][step];
                bounds[link.item][link.end] = self.integer(value);
            }
        }
        bounds.iter_mut().for_each(|[lower, upper]| *lower = (*lower).min(*upper));
    }

    /// An item's bounds at a step, as floats.
    pub fn range(&self, item: usize, step: usize) -> [f64; 2] {
        let [lower, upper] = [0, 1].map(|end| match self.linked[item][end] {
            Some(link) => {
                let column = &self.rough.columns[self.links[link as usize].column];
                let product = self.rough.factors[link as usize] * column[step];
                if product.is_nan() { 0.0 } else { product }
            }
            None => self.rough.bounds[item][end],
        });
        [lower.min(upper), upper]
    }
}

/// No less than all the demands and forced flows of any step. No flow needs more of any one arc.
fn needed(rough: &Numbers<f64>, links: &[Link]) -> f64 {
    let firm = |end: usize, value: f64| if end == 0 { value.max(0.0) } else { (-value).max(0.0) };
    let extremes = |column: &Vec<f64>| {
        column.iter().fold([0.0_f64; 2], |[least, most], &it| [least.min(it), most.max(it)])
    };
    let extremes: Vec<_> = rough.columns.iter().map(extremes).collect();
    let varying = links.iter().zip(&rough.factors).map(|(link, factor)| {
        let [first, second] = extremes[link.column].map(|value| firm(link.end, factor * value));
        first.max(second)
    });
    let fixed = rough.bounds.iter().map(|&[lower, upper]| firm(0, lower) + firm(1, upper));
    let total: f64 = fixed.chain(varying).sum();
    if total > 0.0 { total.clamp(1e-200, 1e300) } else { 1.0 }
}

/// The numbers in a unit of at most `most_unit`, if one makes them all whole.
fn exactly(
    items: &[Item],
    links: &[Link],
    factors: &[&Amount],
    columns: &[&[Amount]],
    most_unit: f64,
) -> Option<(Numbers<i128>, Amount)> {
    let one = Amount::from(1);
    let denominator = |scale: &Scale| Amount::from(scale.saturating_units::<BigInt>().weight(&one));
    let scales = columns.iter().map(|column| Scale::of(column.iter().chain([&one])).ok());
    let scales: Vec<Scale> = scales.collect::<Option<_>>()?;
    // A column counts in its own denominator, which its factors make up for.
    let parts: Vec<Amount> = scales.iter().map(denominator).collect();
    let factors = links.iter().zip(factors).map(|(link, &factor)| factor / &parts[link.column]);
    let factors: Vec<Amount> = factors.collect();
    let fixed = items.iter().flat_map(|item| &item.bounds);
    let common = denominator(&Scale::of(fixed.chain(&factors).chain([&one])).ok()?);
    // The finest unit that fits leaves room to share a shortfall, and to fill a store.
    let spare = (most_unit / common.to_f64()).log2().floor();
    let unit = common * Amount::from(BigInt::from(1) << (spare >= 0.0).then_some(spare as u32)?);
    let whole = |amount: &Amount| {
        let beyond = if amount.is_negative() { -CEILING } else { CEILING };
        let integer = (amount * &unit).to_ratio().and_then(|it| it.to_integer().try_into().ok());
        integer.unwrap_or(beyond).clamp(-CEILING, CEILING)
    };
    let column = |(column, scale): (&&[Amount], &Scale)| {
        let units = scale.saturating_units::<i128>();
        column.iter().map(|value| units.weight(value)).collect()
    };
    let numbers = Numbers {
        bounds: items.iter().map(|item| item.bounds.each_ref().map(whole)).collect(),
        factors: factors.iter().map(whole).collect(),
        columns: columns.iter().zip(&scales).map(column).collect(),
    };
    Some((numbers, unit))
}

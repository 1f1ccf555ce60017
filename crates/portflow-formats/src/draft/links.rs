//! The rules for bounds and ports that all formats share.

use portflow_graph::{ArcId, NodeId};
use portflow_number::{Amount, Direction, Interval};

use super::Draft;
use crate::spelling::ONE_WAY;
use crate::words::quoted;

/// An arc or a port as a file gives it.
pub(crate) struct Link<'a> {
    pub(crate) name: Option<&'a str>,
    pub(crate) ends: [Option<NodeId>; 2],
    pub(crate) direction: Option<Direction>,
    pub(crate) lower: Option<Amount>,
    pub(crate) upper: Amount,
    /// Whether the format makes it two-way when it has no lower bound.
    pub(crate) two_way: bool,
}

impl Draft<'_> {
    /// The bounds of an arc between two nodes, after `--two-way` and `--one-way`.
    #[inline(always)]
    pub(crate) fn bounds(
        &self,
        lower: Option<Amount>,
        upper: Amount,
        two_way: bool,
    ) -> Result<Interval, String> {
        let lower = match (lower, self.options.two_way) {
            (None, _) if upper.is_negative() => {
                return Err(format!("the capacity {upper} is negative"));
            }
            (None, asked) if asked.unwrap_or(two_way) => -&upper,
            (None, _) => Amount::ZERO,
            (Some(lower), Some(true)) if lower.is_zero() && !upper.is_negative() => -&upper,
            (Some(lower), Some(false)) if lower.is_negative() => Amount::ZERO,
            (Some(lower), None) if two_way && lower.is_positive() => {
                return Err(format!(
                    "a two-way arc cannot have the lower bound {lower}; {ONE_WAY} makes it run as written"
                ));
            }
            (Some(lower), _) => lower,
        };
        Interval::new(lower, upper).map_err(|error| error.to_string())
    }

    #[inline(always)]
    pub(crate) fn add_link(&mut self, link: Link) -> Result<ArcId, String> {
        let [Some(from), Some(to)] = link.ends else { return self.add_dangling(link) };
        if link.direction.is_some_and(|direction| direction != Direction::Both) {
            return Err("only a port is `in` or `out`, and this arc has two ends".to_owned());
        }
        let is_two_way = link.two_way || link.direction.is_some();
        let bounds = self.bounds(link.lower, link.upper, is_two_way)?;
        if !bounds.lower().is_negative()
            && self.options.two_way.unwrap_or(is_two_way)
            && (link.direction.is_some() || bounds.upper().is_zero())
        {
            self.quantities.shut_two_way = Some(ArcId::new(self.network().arc_count()));
        }
        Ok(match link.name {
            Some(name) => self.builder.named_arc(name, from, to, bounds),
            None => self.builder.arc(from, to, bounds),
        })
    }

    #[cold]
    fn add_dangling(&mut self, link: Link) -> Result<ArcId, String> {
        let (node, drawn, missing) = match link.ends {
            [None, Some(node)] => (node, Direction::In, "from"),
            [Some(node), _] => (node, Direction::Out, "to"),
            [None, None] => return Err("the arc has neither a `from` nor a `to` node".to_owned()),
        };
        let name = link.name.ok_or_else(|| {
            format!("the arc has no `{missing}` node; if it is a port, give it a name")
        })?;
        let direction = link.direction.unwrap_or(drawn);
        if direction != drawn && direction != Direction::Both {
            return Err(format!("an `{direction}` port needs a `{missing}` node, and no other"));
        }
        if direction == Direction::Both && link.lower.is_none() {
            self.warn(format_args!(
                "the two-way port {} has no `lower`, so it is 0 and flow passes one way only",
                quoted(name)
            ));
        }
        let bounds = Interval::new(link.lower.unwrap_or_default(), link.upper)
            .map_err(|error| error.to_string())?;
        // A two-way port's value counts what enters, however its arc is drawn.
        let value = if direction == Direction::Both {
            drawn.inward(bounds.clone())
        } else {
            bounds.clone()
        };
        if value != bounds {
            self.warn(format_args!(
                "the two-way port {} is drawn outwards, so its value, which counts what enters, is in {value}",
                quoted(name)
            ));
        }
        let port = self.add_port(name, direction, node, value)?;
        if direction == Direction::Both && drawn == Direction::Out {
            self.costs.reversed_port = Some(port);
        }
        Ok(port)
    }

    pub(crate) fn add_port(
        &mut self,
        name: &str,
        direction: Direction,
        node: NodeId,
        bounds: Interval,
    ) -> Result<ArcId, String> {
        if !self.port_names.insert(name.to_owned()) {
            return Err(format!("two ports are named {}", quoted(name)));
        }
        Ok(self.builder.port(name, direction, node, bounds))
    }
}

/// Reads `in`, `out` or `both`.
pub fn direction(word: &str) -> Result<Direction, String> {
    [("in", Direction::In), ("out", Direction::Out), ("both", Direction::Both)]
        .into_iter()
        .find_map(|(name, direction)| word.eq_ignore_ascii_case(name).then_some(direction))
        .ok_or_else(|| format!("a direction is `in`, `out` or `both`, not {}", quoted(word)))
}

/// The bounds of a port that limits nothing but its direction.
pub(crate) fn open_bounds(direction: Direction) -> Interval {
    if direction == Direction::Both { Interval::UNBOUNDED } else { Interval::NON_NEGATIVE }
}

//! DIMACS problems: maximum flow, minimum-cost flow, shortest paths, and plain graphs.

mod comments;
mod words;

use std::collections::HashSet;

use comments::Comments;
pub(crate) use comments::{ARC_COMMENT, OUTSIDE_COMMENT, PORT_COMMENT};
use portflow_graph::ArcId;
use portflow_number::{Amount, Cost, Direction, Interval};
use words::Words;

use crate::draft::Draft;
use crate::error::{Fault, Parsed};
use crate::formats::{Head, Reader};
use crate::number::{amount_at, whole_number};
use crate::spelling::{CAPACITY, COST, DEFAULT_CAPACITY};
use crate::words::{counted, field_key, quoted};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    Max,
    Min,
    /// Arcs have a length.
    Paths,
    /// Edges are undirected, and may have a weight.
    Edges,
}

impl Kind {
    fn line_starts(self) -> &'static str {
        match self {
            Self::Max | Self::Min => "a, n or c",
            Self::Paths => "a or c",
            Self::Edges => "e, n or c",
        }
    }
}

struct Problem<'a> {
    kind: Kind,
    nodes: u64,
    arcs: u64,
    arcs_word: &'a str,
    /// Whether `--capacity` asks for the length or the weight.
    has_capacities: bool,
}

struct Parser<'a, 'd, 'o> {
    words: Words<'a>,
    draft: &'d mut Draft<'o>,
    comments: Comments,
    described: HashSet<u64>,
    edges: HashSet<[u64; 2]>,
}

pub(super) struct Dimacs;

impl Reader for Dimacs {
    fn recognises(&self, head: &Head) -> bool {
        let mut lines = head.lines().filter(|line| !line.starts_with(['c', 'C', '#']));
        let words: Vec<_> = lines.next().unwrap_or("").split_whitespace().take(5).collect();
        let is_number = |word: &str| word.parse::<u64>().is_ok();
        match words[..] {
            ["p" | "P", "max" | "min", ..] | ["p" | "P", "sp" | "edge", _, _, ..] => true,
            ["p" | "P", _, count, _, ..] | ["a", count, _, _, ..] | ["n", count, "s" | "t"] => {
                is_number(count)
            }
            // Nodes of an edge list may be called `n` and `a` too.
            ["n" | "a", count, _] => {
                is_number(count) && lines.take(20).all(|line| line.starts_with(['n', 'a', 'p']))
            }
            _ => false,
        }
    }

    fn read(&self, text: &str, draft: &mut Draft) -> Parsed {
        let words = Words { text, at: 0 };
        let mut reader = Parser {
            words,
            draft,
            comments: Comments::default(),
            described: HashSet::new(),
            edges: HashSet::new(),
        };
        let problem = match reader.next_line() {
            Some("p" | "P") => reader.problem()?,
            first => {
                let cause =
                    "a DIMACS file starts with a line `p max NODES ARCS` or `p min NODES ARCS`";
                return Err(Fault::at(first.unwrap_or(""), cause));
            }
        };
        let mut arcs = 0;
        while let Some(kind) = reader.next_line() {
            match kind {
                "a" | "A" if problem.kind != Kind::Edges => {
                    arcs += 1;
                    reader.arc(&problem, arcs)?;
                }
                "e" | "E" if problem.kind == Kind::Edges => {
                    reader.edge(&problem).map(|()| arcs += 1)?
                }
                // The weights and places of nodes, and a generator's parameters
                "n" | "d" | "v" | "x" if problem.kind == Kind::Edges => {
                    reader.words.rest_of_line();
                }
                "n" | "N" if problem.kind != Kind::Paths => reader.node_line(&problem)?,
                "p" | "P" => return Err(Fault::at(kind, "the file has a second `p` line")),
                _ => {
                    return Err(Fault::at(
                        kind,
                        format_args!(
                            "a line starts with {}, not {}",
                            problem.kind.line_starts(),
                            quoted(kind)
                        ),
                    ));
                }
            }
        }
        // Published graphs count an edge that they list both ways once or twice.
        let counts = [arcs, reader.edges.len() as u64, 2 * arcs];
        if !counts[..if problem.kind == Kind::Edges { 3 } else { 1 }].contains(&problem.arcs) {
            let cause = format!(
                "the header says {} and the file has {}",
                problem.arcs,
                counted(arcs as usize, "arc")
            );
            return Err(Fault::at(problem.arcs_word, cause));
        }
        Ok(())
    }
}

impl<'a> Parser<'a, '_, '_> {
    /// The first word of the next line that is not blank or a comment.
    #[inline]
    fn next_line(&mut self) -> Option<&'a str> {
        while self.words.at < self.words.text.len() {
            let start = self.words.at;
            let kind = self.words.next();
            if !matches!(kind.as_bytes().first(), None | Some(b'c' | b'C' | b'#')) {
                return Some(kind);
            }
            self.words.rest_of_line();
            self.comments.take(&self.words.text[start..self.words.at]);
        }
        None
    }

    #[inline]
    fn end_line(&mut self) -> Parsed {
        let extra = self.words.next();
        if !matches!(extra, "" | "c") && !extra.starts_with('#') {
            return Err(Fault::at(
                extra,
                format_args!("unexpected {} at the end of the line", quoted(extra)),
            ));
        }
        self.words.rest_of_line();
        Ok(())
    }

    fn problem(&mut self) -> Parsed<Problem<'a>> {
        let [kind, nodes_word, arcs_word] = [(); 3].map(|()| self.words.next());
        let kind = match kind.to_lowercase().as_str() {
            "max" => Kind::Max,
            "min" => Kind::Min,
            "sp" => Kind::Paths,
            "edge" | "edges" | "col" => Kind::Edges,
            _ => {
                return Err(Fault::at(
                    kind,
                    format_args!(
                        "only `max`, `min`, `sp` and `edge` problems are read, and this is {}",
                        quoted(kind)
                    ),
                ));
            }
        };
        let nodes = whole_number(nodes_word, "the number of nodes")?;
        let arcs = whole_number(arcs_word, "the number of arcs")?;
        let inside =
            (0..=nodes).rev().find(|node| !self.comments.outside.contains(node)).unwrap_or(0);
        self.draft
            .claim_nodes(inside, self.words.text)
            .map_err(|cause| Fault::at(nodes_word, cause))?;
        self.end_line()?;
        let has_capacities = self.heed_fields(kind).map_err(Fault::whole)?;
        Ok(Problem { kind, nodes, arcs, arcs_word, has_capacities })
    }

    /// Checks `--capacity` and `--cost`, and says whether the arcs have capacities.
    fn heed_fields(&mut self, kind: Kind) -> Result<bool, String> {
        let draft = &mut *self.draft;
        let names: &[&str] = match kind {
            Kind::Max => &[],
            Kind::Min => &["cost"],
            Kind::Paths | Kind::Edges => &["length", "weight"],
        };
        match &draft.options.cost {
            _ if kind == Kind::Max => {
                draft.costs.advice = Some("a DIMACS `max` problem has only capacities".to_owned())
            }
            Some(asked) if !names.contains(&field_key(asked).as_str()) => draft.lacks_cost(names),
            _ => draft.heeds(&[COST]),
        }
        match (kind, draft.capacity_among(names)) {
            (Kind::Max | Kind::Min, _) => Ok(true),
            (_, Some(found)) => {
                draft.capacity_from(quoted(names[found?]));
                draft.heeds(&[CAPACITY]);
                Ok(true)
            }
            (Kind::Paths, None) if draft.options.default_capacity.is_none() => Err(format!(
                "an `sp` problem has lengths and no capacities: give {}, or {}",
                DEFAULT_CAPACITY.with("N"),
                CAPACITY.with("length")
            )),
            (_, None) => Ok(false),
        }
    }

    #[inline(always)]
    fn number(&mut self, problem: &Problem) -> Parsed<u64> {
        let word = self.words.next();
        let number = whole_number(word, "a node")?;
        if !(1..=problem.nodes).contains(&number) {
            let cause = format!(
                "there is no node {number}: the header numbers them 1 to {}",
                problem.nodes
            );
            return Err(Fault::at(word, cause));
        }
        Ok(number)
    }

    #[inline]
    fn arc(&mut self, problem: &Problem, position: u64) -> Parsed {
        let ends = [self.number(problem)?, self.number(problem)?];
        let is_min = problem.kind == Kind::Min;
        let lower = if is_min { Some(self.required("the lower bound")?) } else { None };
        let word = self.words.next();
        let upper = self.capacity(word, problem)?;
        if !self.comments.arcs.is_empty() || !self.comments.outside.is_empty() {
            return self.marked_arc(ends, upper, position, word);
        }
        let may_run_back = lower.as_ref().is_some_and(Amount::is_negative);
        let arc = self.add(ends, self.draft.bounds(lower, upper, false), word)?;
        if is_min {
            // Without its cost, the line could as well be a capacity and a cost.
            let price = self.required("the cost, after the lower bound and the capacity,")?;
            // The two agree on an arc that runs one way, and a network stores the second more tightly.
            self.draft.cost_arc(arc, || {
                Ok(Some(if may_run_back { Cost::linear(price) } else { Cost::per_unit(price) }))
            });
        } else if problem.kind == Kind::Paths {
            self.draft.cost_arc(arc, || Ok(Some(Cost::per_unit(amount_at(word)?))));
        }
        self.end_line()
    }

    #[inline(always)]
    fn capacity(&mut self, word: &str, problem: &Problem) -> Parsed<Amount> {
        if word.is_empty() || !problem.has_capacities {
            return Ok(self.draft.missing_capacity(|| word.into()));
        }
        amount_at(word)
    }

    #[inline(always)]
    fn add(
        &mut self,
        ends: [u64; 2],
        bounds: Result<Interval, String>,
        word: &str,
    ) -> Parsed<ArcId> {
        let [from, to] = [self.draft.numbered_node(ends[0]), self.draft.numbered_node(ends[1])];
        Ok(self.draft.builder.arc(from, to, bounds.map_err(|cause| Fault::at(word, cause))?))
    }

    /// An arc of a file whose comments make some arcs ports, or unbounded.
    #[inline(never)]
    fn marked_arc(&mut self, ends: [u64; 2], upper: Amount, position: u64, word: &str) -> Parsed {
        let mark = self.comments.arcs.remove(&position);
        let upper = if mark.as_ref().is_some_and(|mark| mark.is_unbounded) {
            Amount::INFINITY
        } else {
            upper
        };
        let fault = |cause: String| Fault::at(word, cause);
        match (mark.and_then(|mark| mark.port), ends.map(|end| self.comments.outside.contains(&end))) {
            (None, [false, false]) => drop(self.add(ends, self.draft.bounds(None, upper, false), word)?),
            (Some((direction @ Direction::In, name)), [true, false]) | (Some((direction @ Direction::Out, name)), [false, true]) => {
                let node = self.draft.numbered_node(ends[usize::from(direction == Direction::In)]);
                let bounds = Interval::new(Amount::ZERO, upper).map_err(|error| fault(error.to_string()))?;
                self.draft.add_port(&name, direction, node, bounds).map_err(fault)?;
            }
            _ => return Err(fault("this arc no longer fits the `c portflow` comments: delete them, to read the file as it stands".to_owned())),
        }
        self.end_line()
    }

    fn edge(&mut self, problem: &Problem) -> Parsed {
        let ends = [self.number(problem)?, self.number(problem)?];
        let word = self.words.next();
        if self.edges.insert([ends[0].min(ends[1]), ends[0].max(ends[1])]) {
            let upper = self.capacity(word, problem)?;
            let arc = self.add(ends, self.draft.bounds(None, upper, true), word)?;
            self.draft.cost_arc(arc, || {
                (!word.is_empty()).then(|| amount_at(word).map(Cost::per_unit)).transpose()
            });
        } else {
            self.draft.warn("an edge that is listed again, either way round, was read once");
        }
        self.end_line()
    }

    fn required(&mut self, what: &str) -> Parsed<Amount> {
        match self.words.next() {
            word @ "" => Err(Fault::at(word, format_args!("{what} is missing"))),
            word => amount_at(word),
        }
    }

    fn node_line(&mut self, problem: &Problem) -> Parsed {
        let number = self.number(problem)?;
        if self.comments.outside.contains(&number) {
            self.words.rest_of_line();
            return Ok(());
        }
        let node = self.draft.numbered_node(number);
        let word = self.words.next();
        let fault = |cause: String| Fault::at(word, cause);
        if !self.described.insert(number) {
            return Err(fault(format!("node {number} has a second `n` line")));
        }
        if problem.kind == Kind::Max {
            let direction = match word {
                "s" | "S" => Direction::In,
                "t" | "T" => Direction::Out,
                _ => return Err(fault(format!("a terminal is `s` or `t`, not {}", quoted(word)))),
            };
            let name =
                self.comments.port_names.remove(&number).unwrap_or_else(|| number.to_string());
            self.draft.add_port(&name, direction, node, Interval::NON_NEGATIVE).map_err(fault)?;
        } else {
            let supply = amount_at(word)?;
            let range =
                Interval::new(supply.clone(), supply).map_err(|it| fault(it.to_string()))?;
            self.draft.builder.supply(node, range);
        }
        self.end_line()
    }
}

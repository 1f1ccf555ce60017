//! DIMACS maximum-flow and minimum-cost-flow problems.

use std::collections::{HashMap, HashSet};

use portflow_graph::{Network, NodeId};
use portflow_number::{Amount, Cost, Direction, Interval};

use crate::draft::Draft;
use crate::error::{Fault, Parsed};
use crate::number::{amount_at, whole_number};
use crate::words::{counted, quoted};

/// Starts a comment that gives a terminal's port a name other than its number.
pub(crate) const PORT_COMMENT: &str = "c portflow port";

/// The words of one line after another.
struct Words<'a> {
    text: &'a str,
    at: usize,
}

impl<'a> Words<'a> {
    #[inline]
    fn skip_while(&mut self, test: impl Fn(u8) -> bool) {
        self.at += self.text.as_bytes()[self.at..].iter().take_while(|&&byte| test(byte)).count();
    }

    /// The line's next word, which is empty at its end.
    #[inline(always)]
    fn next(&mut self) -> &'a str {
        self.skip_while(|byte| byte <= b' ' && byte != b'\n');
        let start = self.at;
        self.skip_while(|byte| byte > b' ');
        &self.text[start..self.at]
    }

    /// Moves to the next line, and gives what was left of this one.
    #[inline]
    fn rest_of_line(&mut self) -> &'a str {
        let start = self.at;
        self.skip_while(|byte| byte != b'\n');
        let rest = &self.text[start..self.at];
        self.at = self.text.len().min(self.at + 1);
        rest
    }
}

struct Problem<'a> {
    is_max: bool,
    nodes: u64,
    arcs: u64,
    arcs_word: &'a str,
}

struct Reader<'a, 'd, 'o> {
    words: Words<'a>,
    draft: &'d mut Draft<'o>,
    port_names: HashMap<u64, String>,
    described: HashSet<u64>,
}

pub(crate) fn read(text: &str, draft: &mut Draft) -> Parsed {
    let words = Words { text, at: 0 };
    let mut reader = Reader { words, draft, port_names: HashMap::new(), described: HashSet::new() };
    let problem = match reader.next_line() {
        Some("p" | "P") => reader.problem()?,
        first => {
            let cause = "a DIMACS file starts with a line `p max NODES ARCS` or `p min NODES ARCS`";
            return Err(Fault::at(first.unwrap_or(""), cause));
        }
    };
    if problem.is_max {
        reader.draft.costs.advice = Some("a DIMACS `max` problem has only capacities");
    } else if reader.draft.cost_key() == "cost" {
        reader.draft.heeds(&["--cost"]);
    } else {
        reader.draft.lacks_cost(["cost"]);
    }
    let mut arcs = 0;
    while let Some(kind) = reader.next_line() {
        match kind {
            "a" | "A" => reader.arc(&problem).map(|()| arcs += 1)?,
            "n" | "N" => reader.node_line(&problem)?,
            "p" | "P" => return Err(Fault::at(kind, "the file has a second `p` line")),
            _ => {
                return Err(Fault::at(
                    kind,
                    format_args!("a line starts with a, n or c, not {}", quoted(kind)),
                ));
            }
        }
    }
    if arcs as u64 != problem.arcs {
        let cause =
            format!("the header says {} and the file has {}", problem.arcs, counted(arcs, "arc"));
        return Err(Fault::at(problem.arcs_word, cause));
    }
    Ok(())
}

impl<'a> Reader<'a, '_, '_> {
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
            self.port_names.extend(named_port(&self.words.text[start..self.words.at]));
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
        let is_max = kind.eq_ignore_ascii_case("max");
        if !is_max && !kind.eq_ignore_ascii_case("min") {
            let cause = format!(
                "only `max` and `min` problems have capacities, and this is {}",
                quoted(kind)
            );
            return Err(Fault::at(kind, cause));
        }
        let nodes = whole_number(nodes_word, "the number of nodes")?;
        let arcs = whole_number(arcs_word, "the number of arcs")?;
        if nodes > Network::MAX_SIZE as u64 {
            return Err(Fault::at(
                nodes_word,
                format_args!("a network may have at most {} nodes", Network::MAX_SIZE),
            ));
        }
        self.end_line()?;
        // Untouched nodes cost memory later on, so a short file cannot claim many.
        if nodes <= self.words.text.len().max(1 << 20) as u64 {
            self.draft.number_nodes(|| nodes as usize);
        } else {
            self.draft
                .warn(format_args!("of the header's {nodes} nodes, only those in use were kept"));
        }
        Ok(Problem { is_max, nodes, arcs, arcs_word })
    }

    #[inline(always)]
    fn node(&mut self, problem: &Problem) -> Parsed<(u64, NodeId)> {
        let word = self.words.next();
        let number = whole_number(word, "a node")?;
        if !(1..=problem.nodes).contains(&number) {
            let cause = format!(
                "there is no node {number}: the header numbers them 1 to {}",
                problem.nodes
            );
            return Err(Fault::at(word, cause));
        }
        Ok((number, self.draft.numbered_node(number)))
    }

    #[inline]
    fn arc(&mut self, problem: &Problem) -> Parsed {
        let (from, to) = (self.node(problem)?.1, self.node(problem)?.1);
        let lower = if problem.is_max { None } else { Some(self.required("the lower bound")?) };
        let word = self.words.next();
        let upper = match word {
            "" => self.draft.missing_capacity(|| word.into()),
            _ => amount_at(word)?,
        };
        // Without its cost, the line could as well be a capacity and a cost.
        let what = "the cost, after the lower bound and the capacity,";
        let price = if problem.is_max { None } else { Some(self.required(what)?) };
        let may_run_back = lower.as_ref().is_some_and(Amount::is_negative);
        let bounds =
            self.draft.bounds(lower, upper, false).map_err(|cause| Fault::at(word, cause))?;
        let arc = self.draft.builder.arc(from, to, bounds);
        // The two agree on an arc that runs one way, and a network stores the second more tightly.
        self.draft.cost_arc(arc, || {
            Ok(price.map(|it| if may_run_back { Cost::linear(it) } else { Cost::per_unit(it) }))
        });
        self.end_line()
    }

    fn required(&mut self, what: &str) -> Parsed<Amount> {
        match self.words.next() {
            word @ "" => Err(Fault::at(word, format_args!("{what} is missing"))),
            word => amount_at(word),
        }
    }

    fn node_line(&mut self, problem: &Problem) -> Parsed {
        let (number, node) = self.node(problem)?;
        let word = self.words.next();
        let fault = |cause: String| Fault::at(word, cause);
        if !self.described.insert(number) {
            return Err(fault(format!("node {number} has a second `n` line")));
        }
        if problem.is_max {
            let direction = match word {
                "s" | "S" => Direction::In,
                "t" | "T" => Direction::Out,
                _ => return Err(fault(format!("a terminal is `s` or `t`, not {}", quoted(word)))),
            };
            let name = self.port_names.remove(&number).unwrap_or_else(|| number.to_string());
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

fn named_port(comment: &str) -> Option<(u64, String)> {
    let (number, name) = comment.trim().strip_prefix(PORT_COMMENT)?.trim_start().split_once(' ')?;
    let name = serde_json::from_str(name).ok().filter(|name: &String| !name.is_empty())?;
    Some((number.parse().ok()?, name))
}

//! Everything that the paper's algorithm decides before it makes a table.

use std::fmt;

use portflow_graph::planar::{DrawingError, Embedding, Peelings, Regular};
use portflow_graph::{Arc, Network};
use portflow_schedule::binding::Choice;
use tracing::{debug_span, warn};

use super::PaperError;

/// A planar network's embedding, its 3-regular form, and a binding schedule for that. It displays as a few lines.
///
/// The index is at most `4k + 1 + ports`, where k is the [regular outerplanarity](Self::regular_outerplanarity).
/// `Solver::price_schedule` gives the cost in bytes.
#[derive(Debug, Clone, PartialEq)]
pub struct PaperPlan {
    embedding: Embedding,
    outerplanarity: usize,
    drawing_fault: Option<DrawingError>,
    form: Form,
}

/// A 3-regular form of the network, with its schedule.
#[derive(Debug, Clone, PartialEq)]
struct Form {
    regular: Regular,
    outerplanarity: usize,
    is_good: bool,
    choice: Choice,
}

fn peelings(regular: &Regular) -> Peelings<'_> {
    regular.embedding().expect("it was made with an embedding").peelings()
}

impl Form {
    fn new(regular: Regular) -> Result<Self, PaperError> {
        let _span = debug_span!("schedule").entered();
        let peelings = peelings(&regular);
        let (outerplanarity, is_good) = (peelings.outerplanarity(), peelings.is_good());
        let choice = Choice::new(&peelings)?;
        Ok(Self { regular, outerplanarity, is_good, choice })
    }

    /// The good form, unless there is none, or its dummy arcs stand in the way of a narrow schedule.
    fn best(regular: Regular) -> Result<Self, PaperError> {
        let good = debug_span!("good").in_scope(|| regular.to_good());
        let Ok(good) = good.map(Self::new) else { return Self::new(regular) };
        let good = good?;
        let has_dummies = good.regular.network().arc_count() > regular.network().arc_count();
        if !has_dummies || good.choice.is_narrow() {
            return Ok(good);
        }
        let plain = Self::new(regular)?;
        Ok(if plain.choice.index() < good.choice.index() { plain } else { good })
    }
}

impl PaperPlan {
    /// Plans for the embedding that the nodes' positions give. If some node has none, or the drawing has a
    /// [fault](Self::drawing_fault), it computes an embedding; a fault is also logged as a warning.
    ///
    /// # Errors
    /// If the network is not planar, or its 3-regular form is too large.
    pub fn new(network: &Network) -> Result<Self, PaperError> {
        let span = debug_span!("embed").entered();
        let (embedding, drawing_fault) = match Embedding::from_positions(network) {
            Ok(embedding) => (embedding, None),
            Err(fault) => {
                let embedding = Embedding::new(network).map_err(|proof| {
                    match network.arcs().any(Arc::is_auxiliary) {
                        true => PaperError::NodeCapacities,
                        false => PaperError::NonPlanar(proof),
                    }
                })?;
                let is_drawn = !matches!(fault, DrawingError::NoPosition { .. });
                (embedding, is_drawn.then_some(fault))
            }
        };
        drop(span);
        if let Some(fault) = &drawing_fault {
            warn!("{fault}, so a computed embedding is used instead of the positions");
        }
        Ok(Self { drawing_fault, ..Self::with_embedding(network, embedding)? })
    }

    /// Plans for a caller's embedding.
    ///
    /// # Errors
    /// If the embedding is of another network, or the 3-regular form is too large.
    pub fn with_embedding(network: &Network, embedding: Embedding) -> Result<Self, PaperError> {
        let span = debug_span!("regularize").entered();
        let regular = Regular::embedded(network, &embedding)?;
        let outerplanarity = embedding.peelings().outerplanarity();
        drop(span);
        Ok(Self { embedding, outerplanarity, drawing_fault: None, form: Form::best(regular)? })
    }

    /// The embedding of the original network.
    pub fn embedding(&self) -> &Embedding {
        &self.embedding
    }

    /// The outerplanarity of that embedding.
    pub fn outerplanarity(&self) -> usize {
        self.outerplanarity
    }

    /// Why the nodes' positions were not used, if they were given.
    pub fn drawing_fault(&self) -> Option<&DrawingError> {
        self.drawing_fault.as_ref()
    }

    /// The 3-regular network that the schedule binds, with any dummy arcs. It always has an embedding.
    pub fn regular(&self) -> &Regular {
        &self.form.regular
    }

    /// The outerplanarity of the 3-regular network: at most twice the original's.
    pub fn regular_outerplanarity(&self) -> usize {
        self.form.outerplanarity
    }

    /// Whether the embedding of the 3-regular network is good.
    pub fn is_good(&self) -> bool {
        self.form.is_good
    }

    /// The schedule of the 3-regular network, its index, and why it was chosen.
    pub fn choice(&self) -> &Choice {
        &self.form.choice
    }
}

impl fmt::Display for PaperPlan {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Form { regular, outerplanarity, is_good, choice } = &self.form;
        let (nodes, arcs) = (regular.network().node_count(), regular.network().arc_count());
        let good = if *is_good { "good" } else { "not good" };
        writeln!(f, "planar, with outerplanarity {}", self.outerplanarity)?;
        writeln!(
            f,
            "3-regular: {nodes} nodes, {arcs} arcs, outerplanarity {outerplanarity}, {good}"
        )?;
        writeln!(f, "schedule: {choice}")
    }
}

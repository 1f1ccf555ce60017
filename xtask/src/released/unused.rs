//! The released items and paths that no released code uses. This is compiled by `cargo xtask released`, not with xtask.

use portflow::paper::planar::{Embedding, FaceId};
use portflow::paper::{PaperError, PaperPlan, binding};
use portflow::{
    Arc, ArcId, AssemblyConflict, AssemblyError, Comparison, Component, ComponentPlan, Conflict,
    Constraint, Cut, IngletonViolation, Interface, LiveAssembly, LiveTyping, Network, NetworkError,
    NumberError, Outage, Outages, Plan, Port, PortLabel, Progress, Solved, SplitError, Subnetwork,
    TypingError, Upgrade, Verdict,
};
use portflow_graph::planar::{DrawingError, KuratowskiKind, RegularError, RotationError};
use portflow_graph::{Components, HalfEdge, IntoNode, PetgraphArc, PetgraphNode};
use portflow_io::{Assignments, Source};
use portflow_maxflow::{Adjacency, Blocked};
use portflow_schedule::elimination::{Piece, Price, SweepStep};

const _: fn(&Network, Embedding) -> Result<PaperPlan, PaperError> = PaperPlan::with_embedding;
const _: fn(&PortLabel, &PortLabel) -> Result<(), TypingError> = PortLabel::check_binding;
const _: [u64; 2] = [Source::MAX_BYTES, Source::MAX_EXPANSION];
const _: u32 = portflow::Amount::MAX_EXPONENT;
const _: u64 = portflow_number::scaled::Scale::MAX_DENOMINATOR_BITS;

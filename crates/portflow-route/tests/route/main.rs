//! The search against linear programs, closed forms and its own proofs.

mod exact;
mod oracle;
mod sample;
mod seeded;

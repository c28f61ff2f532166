//! Tests of the shader text that gobo makes, which need no GPU of their own.

mod browser;
mod forms;
mod patcher;

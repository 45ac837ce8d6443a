mod agreement;
mod cases;
mod limits;
mod naive_checker;
mod naive_simulator;
mod table;

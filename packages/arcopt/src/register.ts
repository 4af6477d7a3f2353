// For `node --import arcopt/register`.
import "@arcopt/autodiff/register";

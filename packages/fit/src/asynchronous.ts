// The three fits, for functions that return promises.
import { type AsyncObjective, checkOptions, is, type MatrixLike } from "@arcopt/core";
import { runAwaiting } from "./evaluation/awaiting.js";
import type { Runner, Work } from "./evaluation/work.js";
import { type AnyFitOptions, FIT_RULES, type FitOptions, type FormulaFitOptions, fitCurve } from "./fit.js";
import type { AnyName, FitResult, LeastSquaresResult, LikelihoodResult } from "./inference/results.js";
import {
  fitResiduals,
  type LeastSquaresOptions,
  RESIDUAL_RULES,
  type VectorLeastSquaresOptions,
  type VectorLeastSquaresResult,
} from "./least-squares.js";
import {
  type AnyLikelihoodOptions,
  type DensityOptions,
  type FormulaLikelihoodOptions,
  fitLikelihood,
  likelihoodRules,
  type WholeOptions,
} from "./maximum-likelihood.js";
import type { ParameterOptions } from "./parameters/options.js";
import type { Named } from "./parameters/parameters.js";
import type { SolverOptions } from "./solving/solve.js";

type Awaitable<T> = T | PromiseLike<T>;

interface Concurrency {
  /** The most calls of your function that may be in flight at once. Default 1. */
  concurrency?: number;
}

/** A result whose methods give promises if they call the model. */
export type AsyncResult<Result> = {
  [Key in keyof Result]: Key extends "predict" | "bands" | "profileIntervals"
    ? Result[Key] extends (...given: infer Given) => infer Answer
      ? (...given: Given) => Promise<Answer>
      : never
    : Result[Key];
};

interface AsyncResiduals<Point> extends Concurrency {
  residuals(parameters: Point): Awaitable<ArrayLike<number>>;
  jacobian?(parameters: Point): Awaitable<MatrixLike>;
}

type AsyncLikelihood<Name extends string> =
  ((parameters: Readonly<Named<Name>>) => Awaitable<number>) | (AsyncObjective & { variables?: readonly string[] });

async function awaiting<Given, Result>(
  name: string,
  options: unknown,
  rules: object,
  fit: (options: Given, runner: Runner) => Work<Result>,
): Promise<Result> {
  const checked = checkOptions(
    name,
    options as Concurrency & SolverOptions,
    {
      ...rules,
      concurrency: is.positiveCount,
    } as never,
  );
  const { concurrency = 1, signal } = checked;
  // The signal is for the fit alone. The result's methods may be called long after it was aborted.
  const runner: Runner = { awaits: true, run: (work) => runAwaiting(work, concurrency) };
  return runAwaiting(fit(checked as Given, runner), concurrency, signal);
}

/** As `fit`, for a model that may return a promise. Each row is a call of its own. */
export function fitAsync<Name extends string, Fixed extends string = never>(
  options: FormulaFitOptions<Name, Fixed> & Concurrency,
): Promise<AsyncResult<FitResult<Name | Fixed, AnyName<Name | Fixed>>>>;
export function fitAsync<Name extends string, Fixed extends string = never>(
  options: FitOptions<Name, Fixed, Awaitable<number>> & Concurrency,
): Promise<AsyncResult<FitResult<Name | Fixed>>>;
export function fitAsync(options: AnyFitOptions): Promise<unknown> {
  return awaiting("fitAsync", options, FIT_RULES, fitCurve);
}

/** As `leastSquares`, for residuals and a Jacobian that may be promises. */
export function leastSquaresAsync(
  options: Omit<VectorLeastSquaresOptions, "residuals" | "jacobian"> & AsyncResiduals<number[]>,
): Promise<AsyncResult<VectorLeastSquaresResult>>;
export function leastSquaresAsync<Name extends string, Fixed extends string = never>(
  options: Omit<LeastSquaresOptions<Name, Fixed>, "residuals" | "jacobian"> &
    AsyncResiduals<Readonly<Named<NoInfer<Name | Fixed>>>>,
): Promise<AsyncResult<LeastSquaresResult<Name | Fixed>>>;
export function leastSquaresAsync(options: object): Promise<unknown> {
  return awaiting("leastSquaresAsync", options, RESIDUAL_RULES, fitResiduals);
}

/** As `maximumLikelihood`, for a log-density or a log-likelihood that may be a promise. */
export function maximumLikelihoodAsync<Name extends string, Fixed extends string = never>(
  options: FormulaLikelihoodOptions<Name, Fixed> & Concurrency,
): Promise<AsyncResult<LikelihoodResult<Name | Fixed, AnyName<Name | Fixed>>>>;
export function maximumLikelihoodAsync<Name extends string, Fixed extends string = never>(
  options: ParameterOptions<Name, Fixed> &
    SolverOptions &
    Concurrency &
    (DensityOptions<NoInfer<Name | Fixed>, Awaitable<number>> | WholeOptions<AsyncLikelihood<NoInfer<Name | Fixed>>>),
): Promise<AsyncResult<LikelihoodResult<Name | Fixed>>>;
export function maximumLikelihoodAsync(options: object): Promise<unknown> {
  const rules = likelihoodRules(options as AnyLikelihoodOptions);
  return awaiting("maximumLikelihoodAsync", options, rules, fitLikelihood);
}

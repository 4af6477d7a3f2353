export { type BundlerPlugins, default } from "@arcopt/autodiff/plugin";

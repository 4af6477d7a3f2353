import { parse } from "acorn";
import { analyze } from "eslint-scope";

export const parser = () => ({ parse, analyze });

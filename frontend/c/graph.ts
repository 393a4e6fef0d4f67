/** The control-flow graph as it is first laid down: many small edges, which `finish.ts` then contracts. */
import { remember } from "../../src/collections.js";
import { ALWAYS, type Condition, NEVER } from "../../src/program/expression.js";
import type { Command, LocationId, Position } from "../../src/program/program.js";
import { InputError } from "../diagnostic.js";
import { not } from "../terms.js";
import type { Syntax } from "./syntax.js";

/** One inlined copy of a function. */
export interface Activation {
  readonly name: string;
  /** The step that calls it. */
  readonly site?: Place;
}

export interface Place {
  readonly activation: Activation;
  readonly labels: string[];
  readonly out: Link[];
  position: Position;
  /** A `declaration` is a step only if it lies on a cycle. A `junction` may be contracted away; a `boundary` stays. */
  role: "step" | "declaration" | "junction" | "failure" | "boundary";
}

export interface Link {
  to: Place;
  commands: readonly Command[];
  readonly position: Position;
  /** False if it allows more than the source does. */
  exact: boolean;
}

const MAX_PLACES = 200_000;

export class Graph {
  readonly places: Place[] = [];
  readonly start: Place;
  readonly exit: Place;
  /** The place that each assertion leads to when it fails. */
  readonly failures: Map<Syntax, Place> = new Map();
  /** The commands that forget an uninitialised variable of the entry function. They only count on a cycle. */
  readonly tentative: Set<Command> = new Set();
  /** The heads of `do` loops, which keep the keyword's position although they share a step with the body. */
  readonly loopHeads: Set<Place> = new Set();
  /** The location that each place has become, once the graph is finished. */
  readonly ids: Map<Place, LocationId> = new Map();
  /** Where the next command goes. */
  here: Place;
  /** The step under way. */
  current: Place;
  /** A step that a label or `do` has opened, for the next statement to use. */
  private opened: Place | undefined;
  private activation: Activation;

  constructor(name: string, position: Position, end: Position) {
    this.activation = { name };
    this.start = this.add("junction", position);
    this.exit = this.add("step", end);
    this.here = this.start;
    this.current = this.start;
  }

  junction(): Place {
    return this.add("junction", this.current.position);
  }

  /** Where a recursive call is made, returns or resumes. */
  boundary(position: Position): Place {
    return this.add("boundary", position);
  }

  /** Begins the one copy of a recursive function, with a step that nothing leads to yet. */
  activate(name: string, position: Position): Place {
    this.activation = { name };
    this.here = this.junction();
    return this.step(position);
  }

  /** Begins a source step. */
  step(position: Position, role: "step" | "declaration" = "step"): Place {
    if (this.here !== this.opened) this.moveTo(this.add(role, position));
    else if (!this.loopHeads.has(this.here)) this.here.position = position;
    this.opened = undefined;
    this.current = this.here;
    return this.here;
  }

  /** Makes a place for a `case` to lead to. It takes no step, so a label before it marks the same one. */
  landing(): void {
    if (this.here !== this.opened) this.emit();
  }

  /** Begins a step that is also the first one of `body`, or an idle one if `body` has none. */
  sharedStep(position: Position, body: (place: Place) => void): void {
    const place = this.step(position);
    this.opened = place;
    body(place);
    if (this.here === place) this.moveTo(this.junction());
  }

  link(
    from: Place,
    to: Place,
    condition: Condition = ALWAYS,
    rest: readonly Command[] = [],
    position: Position = this.current.position,
  ): void {
    if (condition === NEVER) return;
    const commands: readonly Command[] = condition === ALWAYS ? rest : [{ kind: "guard", condition }, ...rest];
    from.out.push({ to, commands, position, exact: true });
  }

  moveTo(place: Place, commands: readonly Command[] = []): void {
    this.link(this.here, place, ALWAYS, commands);
    this.here = place;
  }

  emit(...commands: readonly Command[]): void {
    this.moveTo(this.junction(), commands);
  }

  /** What follows is unreachable until something links to it. */
  jump(target: Place): void {
    this.moveTo(target);
    this.here = this.junction();
  }

  /** Leaves for `target` if the condition holds, and goes on if not. */
  divert(condition: Condition, target: Place): void {
    if (condition === NEVER) return;
    const next = this.junction();
    this.link(this.here, target, condition);
    this.link(this.here, next, not(condition));
    this.here = next;
  }

  /** Builds a fragment that nothing leads to yet. It is empty if it ends where it starts. */
  aside<T>(build: () => T): { start: Place; end: Place; result: T } {
    const [resume, start] = [this.here, this.junction()];
    this.here = start;
    try {
      const result = build();
      return { start, end: this.here, result };
    } finally {
      this.here = resume;
    }
  }

  /** Builds an inlined copy of a function, within the current step. */
  inline(name: string, build: () => void): void {
    const [caller, site] = [this.activation, this.current];
    this.activation = { name, site };
    build();
    [this.activation, this.current] = [caller, site];
  }

  /** All inlined copies of an assertion share one. */
  failureOf(assertion: Syntax, position: Position): Place {
    return remember(this.failures, assertion, () => {
      const place = this.add("failure", position, this.start.activation);
      this.link(place, this.exit);
      return place;
    });
  }

  private add(role: Place["role"], position: Position, activation: Activation = this.activation): Place {
    if (this.places.length >= MAX_PLACES)
      throw new InputError("the program is too large, with its calls inlined", position);
    const place = { activation, labels: [], out: [], position, role };
    this.places.push(place);
    return place;
  }
}

/**
 * Budgets count work, so that an answer repeats from run to run and from machine to machine. The clock only enforces
 * the user's timeout. One unit is roughly one row operation of the simplex.
 */

/** Unwinds to the `attempt` that owns the budget. */
export class Exhausted extends Error {
  constructor(readonly budget: Budget) {
    super("the budget is used up");
  }
}

const UNITS_BETWEEN_CLOCK_READS = 500;

export class Budget {
  private spent = 0;
  private nextClockRead = 0;

  private constructor(
    private readonly limit: number,
    private readonly deadline: number,
    private readonly parent?: Budget,
    private readonly mustStop?: () => boolean,
  ) {}

  /** Unlimited work, for so many seconds from now, or until `mustStop` says that the time is up. */
  static lasting(seconds: number = Number.POSITIVE_INFINITY, mustStop?: () => boolean): Budget {
    return new Budget(Number.POSITIVE_INFINITY, performance.now() + 1000 * seconds, undefined, mustStop);
  }

  get timedOut(): boolean {
    return this.parent ? this.parent.timedOut : performance.now() > this.deadline || (this.mustStop?.() ?? false);
  }

  get secondsLeft(): number {
    return (this.deadline - performance.now()) / 1000;
  }

  get isSpent(): boolean {
    return this.spent > this.limit || (this.parent ? this.parent.isSpent : this.timedOut);
  }

  /** Throws `Exhausted` once this budget, or one that it is a share of, is used up. */
  spend(units: number = 1): void {
    this.parent?.spend(units);
    this.spent += units;
    if (this.spent > this.limit) throw new Exhausted(this);
    if (this.parent || this.spent < this.nextClockRead) return;
    if (this.timedOut) throw new Exhausted(this);
    this.nextClockRead = this.spent + UNITS_BETWEEN_CLOCK_READS;
  }

  /** Runs a task on a share of this budget, and gives `undefined` if the share does not suffice. */
  attempt<T>(units: number, task: (share: Budget) => T): T | undefined {
    const share = new Budget(units, this.deadline, this);
    return share.within(() => task(share));
  }

  /** Like `attempt`, but it also gives `undefined`, and does not throw, if this budget itself runs out. */
  tryFor<T>(units: number, task: (share: Budget) => T): T | undefined {
    try {
      return this.attempt(units, task);
    } catch (error) {
      if (error instanceof Exhausted) return undefined;
      throw error;
    }
  }

  /** Runs a task that draws on this budget, and gives `undefined` if the budget does not suffice. */
  within<T>(task: () => T): T | undefined {
    try {
      return task();
    } catch (error) {
      if (error instanceof Exhausted && error.budget === this) return undefined;
      throw error;
    }
  }
}

/** Small parts that the views and the playground share. */
import { type ComponentChild, type ComponentChildren, h } from "preact";

export const typedIn = ({ currentTarget }: Event): string => (currentTarget as HTMLInputElement).value;

export const Panel = ({ title, children }: { title: string; children?: ComponentChildren }): ComponentChild =>
  h("section", { class: "panel", "aria-label": title }, h("h2", null, title), children);

interface ChoiceProps {
  readonly label: string;
  readonly options: readonly string[];
  readonly chosen: number;
  onChoose(index: number): void;
}

export function Choice({ label, options, chosen, onChoose }: ChoiceProps): ComponentChild {
  const onChange = (event: Event): void => onChoose(Number(typedIn(event)));
  const items = options.map((option, value) => h("option", { value }, option));
  return h("label", null, label, h("select", { value: chosen, onChange, "aria-label": label }, items));
}

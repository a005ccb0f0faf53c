import { appendValue } from "../markup/builder.js";
import { escapeHtml, Markup, type PlaceholderShape, type Printable } from "../markup/index.js";
import { Placeholder } from "../markup/parts.js";
import { fillContainer, openContainer } from "./containers.js";
import type { Frame } from "./frame.js";
import type { OnRecorded, RecordedPart, Recording } from "./recorder.js";
import type { Render } from "./render.js";

export function fillPlaceholder(render: Render, shape: PlaceholderShape): Placeholder {
  const value = render.host.fillPlaceholder?.(shape.kind, shape.args) ?? null;
  const text = value === null ? "" : shape.before + escapeHtml(value) + shape.after;
  return new Placeholder(shape, text, () => render.recordings.notePrivateValue(value));
}

export function recordIn(parent: Frame, produce: () => Printable, onRecorded: OnRecorded): Markup {
  const { recordings } = parent.scope.render;
  const scope = parent.scope.forContainer();
  const recorder = recordings.open(scope.recorder, onRecorded);
  scope.recorder = recorder;
  if (scope.template) recorder.use(scope.template);
  const frame = openContainer(parent, undefined, scope);
  try {
    fillContainer(frame, () => appendValue(frame, produce(), scope.escapes));
  } catch (thrown) {
    recordings.discard(recorder);
    throw thrown;
  }
  recordings.finishWith(recorder, frame);
  return frame.toMarkup();
}

function restore(render: Render, parts: readonly RecordedPart[]): Markup {
  const [first = ""] = parts;
  if (parts.length <= 1 && typeof first === "string") return new Markup(first);
  return new Markup(
    "",
    parts.map((part) => (typeof part === "string" ? part : fillPlaceholder(render, part))),
  );
}

export function replayIn(frame: Frame, recording: Recording): Markup {
  const { render, recorder } = frame.scope;
  if (recorder) for (const [name, digest] of recording.templates) recorder.useDigest(name, digest);
  for (const { name, mode, parts } of recording.slots) render.slots.write(frame, name, restore(render, parts), mode);
  return restore(render, recording.parts);
}

// Asking the model. Hanging up is what cancels its work.

export class Fault extends Error {
  constructor({ error, field }) {
    super(error);
    this.field = field;
  }
}

export async function ask(view, body, signal, progress = () => {}) {
  const headers = { "Content-Type": "application/json" };
  const response = await fetch(`/api/${view}`, { method: "POST", headers, body: JSON.stringify(body), signal });
  if (response.status === 400) throw new Fault(await response.json());
  const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
  for (let unread = "", chunk; !(chunk = await reader.read()).done; ) {
    const lines = (unread + chunk.value).split("\n");
    unread = lines.pop();
    for (const line of lines.map((text) => JSON.parse(text))) {
      if ("error" in line) throw new Fault(line);
      if ("result" in line) return line.result;
      progress(line.progress);
    }
  }
  throw new Error("no result");
}

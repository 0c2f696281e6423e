// Runs in a page that holds each report in a frame, and leaves what it finds there as JSON.
function overlap(a, b) {
  return Math.min(a.right, b.right) - Math.max(a.left, b.left) > 1 && Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > 2;
}

// A Chinese character is as wide as its font is high; the box drawn for a missing one is narrower.
function hasMissingGlyph(element) {
  const at = element.firstChild?.nodeValue?.search(/[一-鿿]/) ?? -1;
  if (at < 0) return false;
  const range = element.ownerDocument.createRange(), scale = element.getScreenCTM?.().a ?? 1;
  range.setStart(element.firstChild, at);
  range.setEnd(element.firstChild, at + 1);
  return range.getBoundingClientRect().width < 0.9 * scale * parseFloat(getComputedStyle(element).fontSize);
}

async function measure(frame) {
  const page = frame.contentDocument, collisions = [], sizes = [];
  await page.fonts.ready;
  for (const svg of page.querySelectorAll("svg")) {
    const edge = svg.getBoundingClientRect(), texts = [...svg.querySelectorAll("text")];
    const boxes = texts.map(text => text.getBoundingClientRect());
    texts.forEach((text, at) => {
      const box = boxes[at];
      sizes.push(parseFloat(text.style.fontSize) * edge.width / svg.viewBox.baseVal.width);
      const outside = box.left < edge.left - 1 || box.right > edge.right + 1 || box.top < edge.top - 1 || box.bottom > edge.bottom + 1;
      if (outside || boxes.slice(at + 1).some(other => overlap(box, other))) collisions.push(`${svg.closest("figure").id}: ${text.textContent}`);
    });
  }
  const addresses = [...page.querySelectorAll("*")].flatMap(element => [...element.attributes])
    .filter(attribute => /(src|href)$/.test(attribute.name)).map(attribute => attribute.value);
  return {
    collisions,
    title: page.title,
    heading: page.querySelector("h1").textContent,
    overflow: page.documentElement.scrollWidth - page.documentElement.clientWidth,
    boxes_that_scroll: [...page.querySelectorAll(".scrolls")].filter(box => box.scrollWidth > box.clientWidth).length,
    least_text_pixels: Math.min(...sizes),
    active_elements: page.querySelectorAll("script, img, iframe, object").length,
    requests: [...addresses, ...frame.contentWindow.performance.getEntriesByType("resource").map(entry => entry.name)]
      .filter(address => !/^(#|data:)/.test(address)),
    missing_glyphs: [...page.body.querySelectorAll("h1, h2, p, li, th, td, caption, text")].filter(hasMissingGlyph).map(element => element.textContent),
  };
}

addEventListener("load", async () => {
  const found = {};
  for (const frame of document.querySelectorAll("iframe")) found[frame.name] = await measure(frame);
  document.body.textContent = JSON.stringify(found);
});

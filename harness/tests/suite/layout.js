// Lists the faults in the layout of the reports in this page's frames.
onload = () => {
  const faults = [];
  for (const frame of document.querySelectorAll("iframe")) {
    const page = frame.contentDocument;
    const fault = (what) => faults.push(`${frame.title} at ${frame.width}: ${what}`);
    page.querySelectorAll("details").forEach((details) => (details.open = true));
    if (page.documentElement.scrollWidth > frame.width) fault("it scrolls sideways");
    for (const figure of page.querySelectorAll("figure:has(svg)")) {
      const shown = [...figure.querySelectorAll("svg")].filter((svg) => svg.checkVisibility());
      if (shown.length != 1) fault(`a plot shows ${shown.length} times`);
      const image = shown[0].getBoundingClientRect();
      if (image.width < 0.9 * shown[0].viewBox.baseVal.width) fault("a plot is shrunk");
      const texts = [...shown[0].querySelectorAll("text")];
      const boxes = texts.map((text) => text.getBoundingClientRect());
      // A text's box is a pixel or two larger than its letters.
      const shared = (a, b, low, high) => Math.min(a[high], b[high]) - Math.max(a[low], b[low]) > 2;
      boxes.forEach((box, index) => {
        const meets = (other) => shared(box, other, "left", "right") && shared(box, other, "top", "bottom");
        if (boxes.slice(0, index).some(meets)) fault(`${texts[index].textContent} is on another text`);
        if (box.left < image.left - 2 || box.right > image.right + 2) fault(`${texts[index].textContent} is cut`);
      });
    }
  }
  document.body.textContent = `faults: [${faults.join("; ")}]`;
};

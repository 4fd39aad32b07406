// The buttons of figures and tables. Each script in this folder is inlined alone, so it may import only types.

const CAPTION_ROW = 18;

function showForm(figure: HTMLElement, form: string): void {
  for (const tab of figure.querySelectorAll<HTMLElement>('[data-show]')) {
    tab.ariaPressed = String(tab.dataset.show === form);
  }
  for (const panel of figure.querySelectorAll<HTMLElement>('[data-form]')) panel.hidden = panel.dataset.form !== form;
  figure.querySelector('[data-copy]')?.toggleAttribute('hidden', !figure.querySelector('pre:not([hidden])'));
}

async function copySource(figure: HTMLElement, button: HTMLElement): Promise<void> {
  const source = figure.querySelector('pre:not([hidden])');
  if (!source) return;
  try {
    await navigator.clipboard.writeText(source.textContent ?? '');
    button.textContent = 'Copied';
  } catch {
    // Pages served over plain HTTP have no clipboard.
    getSelection()?.selectAllChildren(source);
    button.textContent = 'Selected';
  }
  setTimeout(() => button.replaceChildren('Copy'), 1500);
}

function addCaption(picture: SVGSVGElement, caption: string): void {
  const [width, height] = [picture.width.baseVal.value, picture.height.baseVal.value];
  const lines = caption.match(new RegExp(`\\S.{0,${Math.floor(width / 7)}}(?=\\s|$)|\\S+`, 'g')) ?? [];
  for (const [row, line] of lines.entries()) {
    const text = picture.appendChild(document.createElementNS('http://www.w3.org/2000/svg', 'text'));
    const attributes = { x: width / 2, y: height + row * CAPTION_ROW + 10, 'font-size': 12, 'text-anchor': 'middle' };
    for (const [name, value] of Object.entries(attributes)) text.setAttribute(name, String(value));
    text.textContent = line;
  }
  picture.setAttribute('height', String(height + lines.length * CAPTION_ROW));
  picture.setAttribute('viewBox', `0 0 ${width} ${height + lines.length * CAPTION_ROW}`);
}

/** Saves the picture as it stands, so a replay can be saved at any moment. */
function savePicture(figure: HTMLElement, name: string): void {
  const picture = figure.querySelector('.picture > svg')?.cloneNode(true);
  if (!(picture instanceof SVGSVGElement)) return;
  // Zooming is for the page alone.
  picture.removeAttribute('style');
  const caption = [...figure.querySelectorAll('[data-caption] > *')].map(({ textContent }) => textContent).join(': ');
  if (caption) addCaption(picture, caption);
  const link = document.createElement('a');
  link.href = URL.createObjectURL(
    new Blob([new XMLSerializer().serializeToString(picture)], { type: 'image/svg+xml' }),
  );
  link.download = name;
  link.click();
}

document.addEventListener('click', ({ target }) => {
  const button = target instanceof Element ? target.closest('button') : null;
  const figure = button?.closest('figure');
  if (!button || !figure) return;
  const { show, save, copy } = button.dataset;
  if (show) showForm(figure, show);
  if (save) savePicture(figure, save);
  if (copy !== undefined) void copySource(figure, button);
});

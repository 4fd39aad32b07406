// The buttons of figures and tables. Each script in this folder is inlined alone, so it may import only types.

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

/** Saves the picture as it stands, so a replay can be saved at any moment. */
function savePicture(figure: HTMLElement, name: string): void {
  const picture = figure.querySelector('.picture > svg');
  if (!picture) return;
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

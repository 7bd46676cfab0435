// All text reaches the page through these, as text nodes: none is ever parsed as HTML.

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {string} className
 * @param {(Node | string)[]} children
 */
export function make(tag, className, ...children) {
    const element = document.createElement(tag);
    if (className) {
        element.className = className;
    }
    element.append(...children);
    return element;
}

/**
 * @template {Element} Type
 * @param {ParentNode} root
 * @param {string} selector
 * @param {{new (): Type}} type
 */
export function findAs(root, selector, type) {
    const element = root.querySelector(selector);
    if (!(element instanceof type)) {
        throw new Error(`the page has no ${selector}`);
    }
    return element;
}

/**
 * @param {ParentNode} root
 * @param {string} selector
 */
export function find(root, selector) {
    return findAs(root, selector, HTMLElement);
}

/** @param {string} selector */
export function instantiate(selector) {
    const { content } = findAs(document, selector, HTMLTemplateElement);
    return document.importNode(find(content, '*'), true);
}

/**
 * Unchanged text is left alone, which spares a layout and keeps the user's selection.
 * @param {Element} element
 * @param {string} text
 */
export function setText(element, text) {
    if (element.textContent !== text) {
        element.textContent = text;
    }
}

/**
 * Keeps each child that already equals its replacement, for the same reasons.
 * @param {Element} parent
 * @param {Element[]} children
 */
export function setChildren(parent, children) {
    children.forEach((child, i) => {
        const old = parent.children[i];
        if (!old) {
            parent.append(child);
        } else if (!old.isEqualNode(child)) {
            old.replaceWith(child);
        }
    });
    while (parent.children.length > children.length) {
        parent.children[children.length].remove();
    }
}

/**
 * Puts elements that outlive an update in order, moving only those out of place.
 * @param {Element} parent
 * @param {Element[]} children
 */
export function arrange(parent, children) {
    const wanted = new Set(children);
    Array.from(parent.children).filter((old) => !wanted.has(old)).forEach((old) => old.remove());
    children.forEach((child, i) => {
        if (parent.children[i] !== child) {
            parent.insertBefore(child, parent.children[i] || null);
        }
    });
}

/** @param {string} colour */
export function swatch(colour) {
    const element = make('i', 'swatch');
    element.style.backgroundColor = colour;
    return element;
}

/** @param {[string, string][]} rows */
export function facts(rows) {
    return make('dl', '', ...rows.flatMap(([name, value]) => [make('dt', '', name), make('dd', '', value)]));
}

/**
 * Shows the tooltip beside the pointer, inside the window.
 * @param {MouseEvent} event
 * @param {Node[]} content
 */
export function showTip(event, content) {
    const tip = find(document, '#tip');
    tip.replaceChildren(...content);
    tip.hidden = false;
    const { clientX: x, clientY: y } = event;
    const { offsetWidth: width, offsetHeight: height } = tip;
    const left = x + 16 + width < document.body.clientWidth ? x + 16 : x - 16 - width;
    // Where it cannot stand beside the pointer, it must not cover it.
    const above = y + 16 + height > innerHeight && left < 4;
    tip.style.left = `${Math.max(left, 4)}px`;
    tip.style.top = `${Math.max(above ? y - 16 - height : Math.min(y + 16, innerHeight - height - 4), 4)}px`;
}

export function hideTip() {
    find(document, '#tip').hidden = true;
}

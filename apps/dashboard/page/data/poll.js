// The page asks for what it lacks when it is ready for it. So a slow browser gets fewer, larger
// answers, and reconnecting is just the next request.

const TIMEOUT_MS = 8000;

/**
 * Fetches a body, or returns null if the server did not give it.
 * @param {string} path
 */
export async function fetchBytes(path) {
    const controller = new AbortController();
    const timer = setTimeout(() => controller.abort(), TIMEOUT_MS);
    try {
        const response = await fetch(path, { signal: controller.signal });
        return response.ok ? await response.arrayBuffer() : null;
    } catch (unreachable) {
        return null;
    } finally {
        clearTimeout(timer);
    }
}

/** @param {number} milliseconds */
export function sleep(milliseconds) {
    return new Promise((resolve) => setTimeout(resolve, milliseconds));
}

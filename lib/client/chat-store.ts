import { createStore, type StoreApi } from "zustand/vanilla";
import type { Assistant, ChatAction, ChatEvent, ChatMessage } from "../agent/schema";
import { messageOf } from "../errors";
import { fetchChat, stopChatTurn, streamChatTurn } from "./api";

export type ChatState = {
  /** Not set until the history has loaded. */
  assistant?: Assistant;
  messages: ChatMessage[];
  /** What the user is typing. */
  draft: string;
  /** An answer is in the making, whether this page asked for it or one before a reload. */
  answering: boolean;
  /** The server may have a message that the page has not, such as the report of a run. */
  pending: boolean;
  error?: string;
  load: () => Promise<void>;
  catchUp: () => Promise<void>;
  setDraft: (draft: string) => void;
  addToDraft: (text: string) => void;
  /** With `builtin`, the built-in assistant answers this message although a model is set. */
  send: (text: string, action?: ChatAction, builtin?: boolean) => Promise<void>;
  stop: () => void;
};

function appendText(message: ChatMessage, delta: string): ChatMessage {
  const last = message.parts.at(-1);
  return last?.type === "text"
    ? { ...message, parts: message.parts.with(-1, { ...last, text: last.text + delta }) }
    : { ...message, parts: [...message.parts, { type: "text", text: delta }] };
}

export function applyChatEvent(messages: ChatMessage[], event: ChatEvent): ChatMessage[] {
  if (event.type === "text") {
    return messages.map((message) => (message.id === event.message_id ? appendText(message, event.delta) : message));
  }
  if (event.type !== "message") return messages;
  const index = messages.findIndex(({ id }) => id === event.message.id);
  return index < 0 ? [...messages, event.message] : messages.with(index, event.message);
}

export function createChatStore(projectId: string): StoreApi<ChatState> {
  /** The answer that this page is reading as it comes. */
  let turn: AbortController | undefined;

  return createStore<ChatState>((set, get) => ({
    messages: [],
    draft: "",
    answering: false,
    pending: false,
    async load() {
      try {
        const { messages, assistant, pending = false, answering = false } = await fetchChat(projectId);
        set({ messages, assistant, pending, answering, error: undefined });
      } catch (error) {
        set({ error: messageOf(error) });
      }
    },
    async catchUp() {
      if (turn) return;
      const before = get().messages;
      // The status stream tells of a server that is down, and the next try may succeed.
      const history = await fetchChat(projectId).catch(() => undefined);
      if (!history || turn || get().messages !== before) return;
      const { messages, assistant, pending = false, answering = false } = history;
      // A stopped answer is on the page a moment before it is stored.
      const isBehind = messages.length < before.length;
      const isSame = JSON.stringify(messages) === JSON.stringify(before);
      set({ assistant, pending, answering, messages: isBehind || isSame ? before : messages });
    },
    setDraft: (draft) => set({ draft }),
    addToDraft: (text) => set(({ draft }) => ({ draft: `${draft.trimEnd()} ${text}`.trimStart() })),
    async send(text, action, builtin) {
      if (get().answering) return;
      turn = new AbortController();
      const { signal } = turn;
      let accepted = false;
      set({ answering: true, error: undefined });
      try {
        for await (const event of streamChatTurn(projectId, text, signal, action, builtin)) {
          accepted = true;
          set({ messages: applyChatEvent(get().messages, event) });
        }
      } catch (error) {
        if (!signal.aborted) {
          set({ error: error instanceof TypeError ? "The connection was lost during the answer." : messageOf(error) });
        }
      }
      turn = undefined;
      // Words that never reached the server go back where they were typed.
      set(({ draft }) => ({ answering: false, pending: true, draft: accepted || action ? draft : draft || text }));
    },
    // The stream then ends by itself, with what was done so far. A server that cannot be told is only left.
    stop: () => void stopChatTurn(projectId).catch(() => turn?.abort()),
  }));
}

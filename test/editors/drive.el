;;; -*- lexical-binding: t -*-
;; Runs ~/scenario.el with these functions, and writes what it saw to ~/seen.json.
(require 'cl-lib)
(require 'flymake)
(require 'json)

(package-initialize)
(require 'php-mode)

;; php-mode's own checker runs `php -l', and signals an error if it is restarted while that is still running.
(setq php-mode-replace-flymake-diag-function nil)

(setq make-backup-files nil
      lsp-auto-guess-root t
      lsp-enable-file-watchers nil
      lsp-enable-snippet nil
      lsp-headerline-breadcrumb-enable nil
      lsp-diagnostics-provider :flymake
      lsp-restart 'ignore
      lsp-disabled-clients '(php-ls)
      lsp-client-packages '(lsp-php)
      lsp-intelephense-stubs [])

(defvar seen nil)
(defvar root default-directory)
(defvar lsp-client nil "Either `lsp-mode' or `eglot'.")

(defun see (name value) (push (cons name value) seen))

(defmacro wait (condition)
  `(let ((deadline (+ (float-time) 20)) value)
     (while (not (setq value ,condition))
       (when (> (float-time) deadline) (error "Never true: %S" ',condition))
       (accept-process-output nil 0.02)
       ;; Emacs is never idle in batch mode, and both clients send edits when it is.
       (mapc #'timer-event-handler (seq-remove #'timer--repeat-delay timer-idle-list)))
     value))

(defun go (line &optional column)
  (goto-char (point-min))
  (forward-line (1- line))
  (forward-char (or column 0)))

(defun diagnostic-line (text)
  (flymake-start)
  (cl-loop for found in (flymake-diagnostics)
           when (string-search text (flymake-diagnostic-text found))
           return (line-number-at-pos (flymake-diagnostic-beg found))))

(defun visit (file)
  (find-file (expand-file-name file root))
  (cond ((eq lsp-client 'lsp-mode) (unless lsp-mode (lsp)))
        ;; Emacs runs this hook after each command, and `eglot-ensure' waits for it.
        (t (run-hooks 'post-command-hook)
           (unless (eglot-current-server) (call-interactively #'eglot)))))

(defun open-cart-test (client)
  (require (setq lsp-client client))
  (visit "tests/CartTest.php")
  (wait (diagnostic-line "testTotl")))

(defun lens (line text)
  "The lens drawn on LINE, from TEXT on."
  (cl-loop for overlay in (overlays-in (point-min) (point-max))
           for shown = (concat (overlay-get overlay 'before-string) (overlay-get overlay 'after-string))
           for place = (or (overlay-get overlay 'lsp-lens-position) (overlay-start overlay))
           when (and (= line (line-number-at-pos place)) (string-search text shown))
           return (substring shown (string-search text shown))))

(defun click (lens)
  (call-interactively
   (lookup-key (or (get-text-property 0 'keymap lens) (get-text-property 0 'local-map lens)) [mouse-1])))

(defun code-action (text)
  "Take the code action at point that has TEXT in its title."
  (let ((last-nonmenu-event ?a)
        (completing-read-function
         (lambda (_prompt choices &rest _)
           (cl-find text (all-completions "" choices) :test #'string-search))))
    (call-interactively (if (eq lsp-client 'eglot) #'eglot-code-actions #'lsp-execute-code-action))))

(defun go-to-definition (line column)
  (go line column)
  (call-interactively (if (eq lsp-client 'eglot) #'xref-find-definitions #'lsp-find-definition))
  (format "%s:%d" (buffer-name) (line-number-at-pos)))

(defun lighter () (eval (cadr (cadr (assq 'phptest-mode minor-mode-alist)))))

(defvar runs-started 0)
(advice-add 'phptest-output-started :after (lambda (&rest _) (cl-incf runs-started)))

(defun finish (start)
  "Wait for the run that START causes, and return the mode line's text after it."
  (let ((before runs-started))
    (funcall start)
    (wait (and (> runs-started before) (not (string-search "running" (lighter)))))
    (lighter)))

(defun press (keys) (call-interactively (key-binding (kbd keys))))

(defun run (key) (finish (lambda () (press (concat "C-c t " key)))))

(defun edit (line from to)
  (go line)
  (search-forward from)
  (replace-match to t t))

(load "~/init.el" nil t)
(load "~/scenario.el" nil t)
(with-temp-file "~/seen.json" (insert (json-encode seen)))
(kill-emacs 0)

;;; phptest.el --- Run PHP tests through phptest-ls  -*- lexical-binding: t -*-

;; Version: 0.1.0
;; Package-Requires: ((emacs "28.1"))
;; Keywords: languages, tools
;; SPDX-License-Identifier: MIT

;;; Commentary:

;; Commands for the phptest-ls language server.  Load `phptest-lsp' for
;; lsp-mode or `phptest-eglot' for eglot; either turns on `phptest-mode' in
;; the buffers that the server manages.  Bind `phptest-command-map' to a
;; prefix key to reach the commands.

;;; Code:

(require 'phptest-coverage)
(require 'phptest-output)
(require 'phptest-server)

(defun phptest-execute (command &optional argument callback)
  "Send COMMAND with ARGUMENT to the server, and pass its answer to CALLBACK.
Before a run, offer to save as `compile' does, since PHP reads the disk."
  (let ((server (phptest-server-or-error)))
    (when (string-match-p "\\`phptest\\.\\(run\\|debug\\)" command)
      (save-some-buffers (not compilation-ask-about-save) compilation-save-buffers-predicate))
    (phptest-server-request server "workspace/executeCommand"
                            (list :command command :arguments (if argument (vector argument) []))
                            (or callback #'ignore)
                            (lambda (text) (message "phptest: %s" text)))))

(defun phptest--this-file ()
  "Return the selection of the current file."
  (list :uri (phptest-server-uri
              (or (phptest-server-of-buffer)
                  (user-error "This buffer is not managed by phptest-ls")))))

(defun phptest--nearest ()
  "Return the selection of the data set, test or class at point."
  (append (phptest--this-file) (list :line (1- (line-number-at-pos nil t)))))

(defun phptest--read-name (prompt kind)
  "Read with PROMPT one of the project's names of KIND, `:suites' or `:groups'."
  (let (names)
    (phptest-server-request (phptest-server-or-error) "phptest/names" (make-hash-table)
                            (lambda (answer) (setq names answer)))
    (with-timeout (5)
      (while (not names) (accept-process-output nil 0.05)))
    (completing-read prompt (append (plist-get names kind) nil))))

(defun phptest-run-nearest ()
  "Run the data set, test or class at point."
  (interactive)
  (phptest-execute "phptest.run" (phptest--nearest)))

(defun phptest-run-file ()
  "Run the current file."
  (interactive)
  (phptest-execute "phptest.run" (phptest--this-file)))

(defun phptest-run-all ()
  "Run every suite."
  (interactive)
  (phptest-execute "phptest.run"))

(defun phptest-run-suite (suite)
  "Run SUITE."
  (interactive (list (phptest--read-name "Suite: " :suites)))
  (phptest-execute "phptest.run" (list :suite suite)))

(defun phptest-run-group (group)
  "Run GROUP."
  (interactive (list (phptest--read-name "Group: " :groups)))
  (phptest-execute "phptest.run" (list :group group)))

(defun phptest-run-failed ()
  "Run what failed."
  (interactive)
  (phptest-execute "phptest.runFailed"))

(defun phptest-run-last ()
  "Run the last selection again."
  (interactive)
  (phptest-execute "phptest.runLast"))

(defun phptest-run-affected ()
  "Run each test that is affected by what you changed."
  (interactive)
  (phptest-execute "phptest.runAffected"))

(defun phptest-run-coverage (&optional nearest)
  "Run every suite with coverage.
With prefix argument NEAREST, run only what is at point."
  (interactive "P")
  (phptest-execute "phptest.runCoverage" (and nearest (phptest--nearest))))

(defun phptest-debug ()
  "Run what is at point under Xdebug.  Start your debugger's listener first."
  (interactive)
  (phptest-execute "phptest.debug" (phptest--nearest)))

(defun phptest-toggle-watch ()
  "Switch running on save on or off."
  (interactive)
  (phptest-execute "phptest.toggleWatch"))

(defun phptest-stop ()
  "End the run, and drop those that wait."
  (interactive)
  (phptest-execute "phptest.stop"))

(defun phptest-show-output ()
  "Select the window of the last run's output."
  (interactive)
  (pop-to-buffer (phptest-output-buffer)))

(defun phptest-show-report ()
  "Open the HTML report in a browser."
  (interactive)
  (let ((server (phptest-server-or-error)))
    (phptest-execute
     "phptest.showReport" nil
     (lambda (report)
       (when (and report (not (phptest-server-opens-documents-p server)))
         (browse-url (plist-get report :uri)))))))

(defun phptest-import-results (file)
  "Show the results in FILE, a report made elsewhere."
  (interactive "fReport: ")
  (phptest-execute "phptest.importResults" (list :paths (vector (file-local-name (expand-file-name file))))))

(defun phptest-clear-results ()
  "Forget all results."
  (interactive)
  (let ((server (phptest-server-or-error)))
    (phptest-execute "phptest.clearResults" nil
                     (lambda (_)
                       (phptest-output-forget server)
                       (phptest-coverage-refresh-all)))))

(defvar phptest-command-map
  (let ((map (make-sparse-keymap)))
    (pcase-dolist (`(,key . ,command)
                   '(("t" . phptest-run-nearest) ("f" . phptest-run-file) ("a" . phptest-run-all)
                     ("s" . phptest-run-suite) ("g" . phptest-run-group) ("x" . phptest-run-failed)
                     ("l" . phptest-run-last) ("e" . phptest-run-affected) ("c" . phptest-run-coverage)
                     ("d" . phptest-debug) ("w" . phptest-toggle-watch) ("k" . phptest-stop)
                     ("o" . phptest-show-output) ("r" . phptest-show-report)))
      (define-key map key command))
    map)
  "The phptest commands, to be bound to a prefix key.")

(define-key phptest-output-mode-map [remap recompile] #'phptest-run-last)
(define-key phptest-output-mode-map [remap kill-compilation] #'phptest-stop)

(defun phptest--lighter ()
  "Return the mode line's text for this buffer's server."
  (let ((status (phptest-output-status (phptest-server-of-buffer))))
    (if (string= status "") " Test" (format " Test[%s]" status))))

(defvar phptest-mode-map (make-sparse-keymap)
  "Keys for buffers that the server manages.  It starts empty.")

(define-minor-mode phptest-mode
  "Show the state of PHP test runs in the mode line, and coverage in the text."
  :group 'phptest
  :lighter (:eval (phptest--lighter))
  (if phptest-mode (phptest-coverage-enable) (phptest-coverage-disable)))

(defconst phptest-notifications
  '(("phptest/runStarted" . phptest-output-started)
    ("phptest/output" . phptest-output-printed)
    ("phptest/testResult" . ignore)
    ("phptest/runFinished" . phptest--finished)
    ("phptest/watchChanged" . phptest-output-watch-changed))
  "The server's own notifications, each with a function of a server and a plist.")

(defun phptest--finished (server outcome)
  "Show that SERVER's run ended with OUTCOME."
  (phptest-output-finished server outcome)
  (phptest-coverage-refresh-all))

(provide 'phptest)
;;; phptest.el ends here

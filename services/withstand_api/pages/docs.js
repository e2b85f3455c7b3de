// Without a validator, the page calls nothing outside this service.
SwaggerUIBundle({ url: "openapi.json", dom_id: "#docs", validatorUrl: null, tryItOutEnabled: true, deepLinking: true });

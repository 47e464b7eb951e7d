package chroniclewirets.interop;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.function.ToDoubleFunction;
import net.openhft.chronicle.bytes.Bytes;
import net.openhft.chronicle.wire.SelfDescribingMarshallable;
import net.openhft.chronicle.wire.Wire;
import net.openhft.chronicle.wire.WireType;
import net.openhft.chronicle.wire.converter.Base85;

/** The messages of bench/support/shapes.js, with the same sums. */
public final class BenchShapes {
    public static class Level extends SelfDescribingMarshallable {
        double price;
        long size;
    }

    public static class Book extends SelfDescribingMarshallable {
        @Base85 long symbol;
        List<Level> bids = new ArrayList<>();
        List<Level> asks = new ArrayList<>();
        Map<String, String> tags = new LinkedHashMap<>();
        Order last;
    }

    public enum Language { EN, DE, RU, JA }

    public static class Article extends SelfDescribingMarshallable {
        long id;
        Language language;
        String author;
        String title;
        String url;
        String body;
    }

    record Shape<T extends SelfDescribingMarshallable>(Class<T> type, Supplier<T> create, ToDoubleFunction<T> sum) {
        /** Reads messages that follow each other in BINARY. On heap bytes, Java runs out of memory on the articles. */
        List<T> load(String file) throws IOException {
            Wire wire = WireType.BINARY.apply(Bytes.allocateElasticDirect().write(Files.readAllBytes(Path.of(file))));
            List<T> messages = new ArrayList<>();
            while (wire.bytes().readRemaining() > 0) {
                T message = create.get();
                wire.getValueIn().marshallable(message);
                messages.add(message);
            }
            return messages;
        }
    }

    static Shape<?> named(String name) {
        return switch (name) {
            case "Order" -> new Shape<>(Order.class, Order::new, BenchShapes::sumOfOrder);
            case "Book" -> new Shape<>(Book.class, Book::new, BenchShapes::sumOfBook);
            case "Article" -> new Shape<>(Article.class, Article::new, BenchShapes::sumOfArticle);
            default -> throw new IllegalArgumentException(name);
        };
    }

    private static double sumOfOrder(Order it) {
        return it.id + it.symbol.length() + it.side.name().length() + it.price + it.qty + (it.active ? 1 : 0)
                + (it.time != 0 ? 1 : 0) + it.account.length();
    }

    private static double sumOfBook(Book it) {
        double sum = (it.symbol != 0 ? 1 : 0) + sumOfOrder(it.last);
        for (Level level : it.bids) sum += level.price + level.size;
        for (Level level : it.asks) sum += level.price + level.size;
        return sum + it.tags.get("venue").length() + it.tags.get("state").length();
    }

    private static double sumOfArticle(Article it) {
        return it.id + it.language.name().length() + it.author.length() + it.title.length() + it.url.length()
                + it.body.length();
    }
}
